export const FENCE = /^([ \t]*)(`{3,})(\w*)[^\n]*\n([\s\S]*?)^\1\2[ \t]*$/gm;

export interface Example {
  code: string;
  line: number;
  /** What it must print, if a `text` block follows it at once. */
  output?: string;
}

function blocksOf(markdown: string) {
  return [...markdown.matchAll(FENCE)].map((match) => ({
    language: match[3],
    code: match[4],
    start: match.index,
    end: match.index + match[0].length,
  }));
}

/** A page's `js` blocks, each of which is a whole module. */
export function examplesOf(markdown: string): Example[] {
  return blocksOf(markdown).flatMap(({ language, code, start, end }, i, blocks) => {
    if (!["js", "javascript", "mjs"].includes(language)) return [];
    const next = blocks[i + 1];
    const hasOutput = next?.language === "text" && markdown.slice(end, next.start).trim() === "";
    const line = markdown.slice(0, start).split("\n").length;
    return [{ code, line, output: hasOutput ? next.code : undefined }];
  });
}

/** The lines of a page's `sh` blocks that run the command line. */
export function commandsOf(markdown: string): string[] {
  return blocksOf(markdown)
    .filter(({ language }) => language === "sh")
    .flatMap(({ code }) => code.split("\n"))
    .filter((line) => line.startsWith("npx kilolearn "));
}
