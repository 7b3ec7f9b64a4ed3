import { execFile } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join, posix } from "node:path";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { examplesOf, FENCE } from "../../scripts/project/markdown.js";
import { filesUnder } from "../../scripts/project/modules.js";
import { scratchFolder } from "../package/unpacked.js";

const LINK = /\]\(<?([^)\s>]+)|^\[[^\]]+\]:\s*(\S+)|\b(?:src|href|srcset)="([^"]+)"/gm;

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
async function run({ code, output }) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "example.mjs"), code);
  const options = { cwd, timeout: 60_000, env: { ...process.env, FORCE_COLOR: "0" } };
  const { stdout } = await promisify(execFile)(process.execPath, ["example.mjs"], options);
  if (output !== undefined) expect(stdout).toBe(output);
}

const pages = ["README.md", ...filesUnder("docs"), ...filesUnder("examples")].filter(
  (path) => path.endsWith(".md") && existsSync(path),
);

describe.each(pages)("%s", (page) => {
  const markdown = readFileSync(page, "utf8");
  test("has no broken link", () => expect(brokenLinks(page, markdown)).toEqual([]));
  for (const example of examplesOf(markdown)) {
    test(`runs the example at line ${example.line}`, () => run(example));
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
    await expect(run(examples[0])).rejects.toThrow("BUDGET_TOO_SMALL");
  });

  test("fail when an example prints other than the text below it", async () => {
    const [example] = examplesOf("```js\nconsole.log(1);\n```\n\n```text\n2\n```\n");
    expect(example.output).toBe("2\n");
    await expect(run(example)).rejects.toThrow("expected");
  });
});
