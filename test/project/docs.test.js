import { execFile } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join, posix } from "node:path";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { filesUnder } from "../../scripts/project/modules.js";
import { scratchFolder } from "../package/unpacked.js";

const FENCE = /^([ \t]*)(`{3,})(\w*)[^\n]*\n([\s\S]*?)^\1\2[ \t]*$/gm;
const LINK = /\]\(<?([^)\s>]+)|^\[[^\]]+\]:\s*(\S+)|\b(?:src|href|srcset)="([^"]+)"/gm;

function examplesOf(markdown) {
  return [...markdown.matchAll(FENCE)]
    .filter((match) => ["js", "javascript", "mjs"].includes(match[3]))
    .map((match) => ({ code: match[4], line: markdown.slice(0, match.index).split("\n").length }));
}

/** The anchors that GitHub gives a page's headings. */
function anchorsOf(markdown) {
  const counts = new Map();
  return [...markdown.replace(FENCE, "").matchAll(/^#+ +(.*)$/gm)].map(([, heading]) => {
    const words = heading.replace(/\]\([^)]*\)/g, "").toLowerCase();
    const anchor = words.replace(/[^\p{L}\p{N} _-]/gu, "").replaceAll(" ", "-");
    const before = counts.get(anchor) ?? 0;
    counts.set(anchor, before + 1);
    return before > 0 ? `${anchor}-${before}` : anchor;
  });
}

function brokenLinks(page, markdown) {
  const prose = markdown.replace(FENCE, "").replace(/`[^`\n]*`/g, "");
  return [...prose.matchAll(LINK)]
    .map((match) => match[1] ?? match[2] ?? match[3])
    .filter((link) => {
      if (/^[a-z]+:/.test(link)) return false;
      const [file, anchor] = decodeURI(link).split("#");
      const path = file ? posix.join(posix.dirname(page), file) : page;
      if (file && (path.startsWith("..") || !existsSync(path))) return true;
      if (!anchor || !path.endsWith(".md")) return false;
      return !anchorsOf(file ? readFileSync(path, "utf8") : markdown).includes(anchor);
    });
}

/** Runs a module in a folder of its own, where "kilolearn" is the built package. */
function run(code) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "example.mjs"), code);
  return promisify(execFile)(process.execPath, ["example.mjs"], { cwd, timeout: 60_000 });
}

const pages = ["README.md", ...filesUnder("docs"), ...filesUnder("examples")].filter(
  (path) => path.endsWith(".md") && existsSync(path),
);

describe.each(pages)("%s", (page) => {
  const markdown = readFileSync(page, "utf8");
  test("has no broken link", () => expect(brokenLinks(page, markdown)).toEqual([]));
  for (const { code, line } of examplesOf(markdown)) {
    test(`runs the example at line ${line}`, () => run(code));
  }
});

describe("the checks", () => {
  test("find broken files and anchors", () => {
    const markdown = `# A \`b\`, c\n[1](../LICENSE) [2](#a-b-c) [3](#d) ![4](gone.svg) \`[5](code)\`
      [6](https://example.com) <img src="lost.png">`;
    expect(brokenLinks("docs/page.md", markdown)).toEqual(["#d", "gone.svg", "lost.png"]);
  });

  test("run js blocks alone, and fail when one does", async () => {
    const failing = `import { classifier } from "kilolearn";\nclassifier({ budget: 1 });\n`;
    const examples = examplesOf(`\`\`\`ts\nno\n\`\`\`\n\n\`\`\`js\n${failing}\`\`\`\n`);
    expect(examples).toEqual([{ code: failing, line: 5 }]);
    await expect(run(failing)).rejects.toThrow("BUDGET_TOO_SMALL");
  });
});
