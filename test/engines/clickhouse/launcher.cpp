// Runs the ClickHouse that is inside chdb's library as a program: launcher LIBRARY ARGUMENTS...
// Only this entry point can listen on ports, and the npm package does not offer it.
#include <dlfcn.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cerrno>
#include <iostream>
#include <thread>

// A real server only logs it when another shard resets an idle connection, but this entry point aborts. So the
// library gets this in place of the system's function, and sees an ordinary end.
extern "C" ssize_t recv(int socket, void *buffer, size_t length, int flags) {
  ssize_t count = recvfrom(socket, buffer, length, flags, nullptr, nullptr);
  return count < 0 && errno == ECONNRESET ? 0 : count;
}

template <typename Function> Function *find(void *library, const char *name) {
  return reinterpret_cast<Function *>(dlsym(library, name));
}

int main(int count, char **arguments) {
  void *library = dlopen(arguments[1], RTLD_NOW);
  if (!library) {
    std::cerr << dlerror() << "\n";
    return 1;
  }
  // Whoever starts the server holds a pipe on descriptor 3, so it ends when they do.
  std::thread([] {
    char byte;
    while (read(3, &byte, 1) > 0) {}
    _exit(0);
  }).detach();

  void *outcome = find<void *(int, char **)>(library, "chdb_query_cmdline")(count - 1, arguments + 1);
  const char *problem = outcome ? find<const char *(void *)>(library, "chdb_result_error")(outcome) : nullptr;
  std::cerr << (problem ? problem : "ClickHouse ended.") << "\n";
  _exit(1);
}
