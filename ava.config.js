// These suites need system packages or heavy tools, so they run only when their folder is named on the command line.
const ON_REQUEST = ["test/browser", "test/clients", "test/engines", "test/stacks"].filter(
  (folder) => !process.argv.some((arg) => arg.includes(folder)),
);

export default {
  files: ["test/**/*.test.js", "!**/node_modules/**", ...ON_REQUEST.map((folder) => `!${folder}/**`)],
  timeout: "10m",
  // Native database clients and tests that set a time zone need a process of their own.
  workerThreads: false,
};
