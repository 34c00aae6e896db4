// `tidychain/editor`: the language-service plugin for TypeScript 5 and 6.
import type { ts } from "../../typescript.js";
import { announceFixes } from "./diagnostics.js";
import { chainService } from "./service.js";
import { type ServerProject, type TypeScript, Views } from "./views.js";

interface PluginInfo {
  readonly project: ServerProject;
  readonly languageService: ts.LanguageService;
}

const served = new WeakSet<ServerProject>();

module.exports = ({ typescript }: { typescript: TypeScript }) => ({
  create({ project, languageService }: PluginInfo): ts.LanguageService {
    // When tsconfig.json changes, tsserver calls again with the service that it got the first time.
    if (served.has(project)) return languageService;
    served.add(project);
    announceFixes(typescript);
    return chainService(typescript, languageService, new Views(typescript, project));
  },
});
