import type { languages } from "monaco-editor/editor.js";
import { CQL_KEYWORDS, SQL_KEYWORDS, TYPE_MAKERS } from "../../app/console/keywords";
import { CQL_TYPES } from "../../app/cql/types";

const PAIRS: languages.CharacterPair[] = [
  ["(", ")"],
  ["[", "]"],
  ["{", "}"],
];

export const SYNTAX: languages.LanguageConfiguration = {
  comments: { lineComment: "--", blockComment: ["/*", "*/"] },
  brackets: PAIRS,
  wordPattern: /[\p{L}\p{N}_]+/gu,
  autoClosingPairs: [...PAIRS, ["'", "'"] as const, ['"', '"'] as const].map(([open, close]) => ({
    open,
    close,
    notIn: ["string", "comment"],
  })),
};

/** For colours only. What is right and wrong in CQL is decided in app/console. */
export function grammarOf(language: "cql" | "sql"): languages.IMonarchLanguage {
  const cql = language === "cql";
  return {
    ignoreCase: true,
    keywords: cql ? CQL_KEYWORDS : SQL_KEYWORDS,
    types: cql ? [...CQL_TYPES, ...TYPE_MAKERS.filter((word) => word !== "set")] : [],
    tokenizer: {
      root: [
        [cql ? /(--|\/\/).*/ : /--.*/, "comment"],
        [/\/\*/, "comment", "@comment"],
        [/'/, "string", "@string"],
        [/\$\$/, "string", "@dollars"],
        [/"[^"]*"?/, "identifier"],
        [/[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/, "number"],
        [/\d\w*(\.\d+)?(e[+-]?\d+)?/, "number"],
        [/set(?=\s*<)/, "type"],
        [/\w+/, { cases: { "@types": "type", "@keywords": "keyword", "@default": "identifier" } }],
      ],
      comment: [
        [/\*\//, "comment", "@pop"],
        [/[^*]+|\*/, "comment"],
      ],
      string: [
        [/'/, "string", "@pop"],
        [/[^']+/, "string"],
      ],
      dollars: [
        [/\$\$/, "string", "@pop"],
        [/[^$]+|\$/, "string"],
      ],
    },
  };
}
