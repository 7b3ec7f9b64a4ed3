import { classifier, regressor } from "kilolearn";
import { expect, test } from "vitest";
import { programFor, runOn } from "../../bench/lib/c/machines.js";
import { scratch } from "../cli/support.js";
import { HOST, testOn } from "./support.js";

const { path, write, run } = scratch();

testOn(HOST, "an exported model is its snapshot, and its classes stay text", () => {
  const classes = ['"; abort(); /*', "??/", "line\nbreak", "é1", 7];
  const model = classifier({ budget: 1024, classes });
  model.learn([1, 2], 7);
  write("plain.model", regressor({ method: "net", budget: 1024 }).save());
  write("odd-name.v1.model", model.save());
  write(
    "models.h",
    run("export odd-name.v1.model --c").stdout +
      run("export plain.model --c --name weights").stdout,
  );
  const source = write(
    "print.c",
    `#include <stdio.h>
#include "models.h"
int main(void) {
  for (size_t i = 0; i < sizeof odd_name_v1_model; i++) printf("%02x", ((const uint8_t *)odd_name_v1_model)[i]);
  for (int i = 0; i < 5; i++) printf("|%s", odd_name_v1_model_classes[i]);
  printf("|%d", (int)sizeof weights);
  return 0;
}`,
  );
  const printed = runOn(HOST, programFor(HOST, [source], ["-std=c99"], [path("models.h")]), ".");
  expect(printed).toBe([Buffer.from(model.save()).toString("hex"), ...classes, 1024].join("|"));
});

test("export refuses what C cannot take, and says what to do", () => {
  write("awm.model", classifier({ method: "awm" }).save());
  write("sound.model", classifier().save());
  expect(run("export awm.model --c").stderr).toMatch(
    /awm model.*--method packed or net.*UNSUPPORTED/,
  );
  expect(run("export sound.model --c --name a-b").stderr).toMatch(
    /--name is "a-b".*INVALID_OPTION/,
  );
  expect(run("export sound.model")).toMatchObject({ status: 2, stdout: "" });
});
