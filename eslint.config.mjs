import js from "@eslint/js";
import stylistic from "@stylistic/eslint-plugin";
import globals from "globals";

export default [
  // The viewer is plain scripts that share their globals.
  { ignores: ["build*/", "hosts/npm/dist/", "hosts/web/*.js", "tests/hosts/ktx_parse.mjs"] },
  js.configs.recommended,
  stylistic.configs.customize({
    quotes: "double", semi: true, braceStyle: "1tbs", arrowParens: true, jsx: false,
    quoteProps: "as-needed",
  }),
  {
    languageOptions: { globals: globals.browser },
    rules: {
      "@stylistic/list-style": "off",
      "@stylistic/max-len": ["error", 100],
      "@stylistic/operator-linebreak": [
        "error", "after", { overrides: { "?": "before", ":": "before" } },
      ],
      eqeqeq: "error",
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  {
    // tsc checks their names, and knows the viewer's globals.
    files: ["hosts/web/converter/*.js"],
    rules: { "no-undef": "off" },
  },
  {
    files: ["hosts/npm/build.js", "**/*.mjs"],
    languageOptions: { globals: globals.node },
  },
];
