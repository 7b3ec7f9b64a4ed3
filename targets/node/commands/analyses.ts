import type { Command } from "commander";

export function addAnalyses(_program: Command): void {}
