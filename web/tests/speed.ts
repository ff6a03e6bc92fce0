// A benchmark, not a test: the time from a key to the updated views, for a program of 200 lines.
// With PAGE, the start is timed for the page at that address, such as an earlier release.
import { ADDRESS, source, test, tryExperiment, write } from "./page";

const KEYS = 61;

function subprogram(number: number): string {
  return `    function f${number}(in a, in b) {
        declare s, k;
        s := a + ${number}; k := 0;
        while (k < b) {
            if (s > 1000) { s := s - k * 3 } else { s := s + a / 2 };
            k := k + 1
        };
        total := total + s;
        return (s + ${number === 0 ? "1" : `f${number - 1}(in s, in b - 1)`})
    }
`;
}

test("from a key to the views", async ({ page }) => {
  const subprograms = Array.from({ length: 20 }, (_, number) => subprogram(number)).join("");
  await write(page, `program p {\n    declare total;\n${subprograms}    input(total); print(f19(in total, in 2))\n}.`);
  for (const optimize of [false, true]) {
    await page.getByLabel("-O").setChecked(optimize);
    await source(page).focus();
    await page.keyboard.press("Control+End");
    for (let moved = 0; moved < "))\n}.".length; moved++) {
      await page.keyboard.press("ArrowLeft");
    }
    const times: number[] = [];
    for (let key = 0; key < KEYS; key++) {
      await page.waitForTimeout(100);
      // It ends when the views are updated and laid out.
      const timing = await page.evaluateHandle(() => ({
        elapsed: new Promise<number>((resolve) => {
          let start = 0;
          addEventListener("keydown", () => (start = performance.now()), { once: true, capture: true });
          const stop = () => {
            document.body.getBoundingClientRect();
            resolve(performance.now() - start);
          };
          document.addEventListener("analyzed", stop, { once: true });
        }),
      }));
      await page.keyboard.press(key % 2 === 0 ? "7" : "Backspace");
      times.push(await timing.evaluate(({ elapsed }) => elapsed));
    }
    times.sort((one, other) => one - other);
    const at = (fraction: number) => times[Math.floor(fraction * (KEYS - 1))]?.toFixed(0) ?? "";
    console.log(`| ${optimize ? "With" : "Without"} \`-O\` | ${at(0.5)} | ${at(0.95)} |`);
  }
});

test("from opening the page to its first views, and from a grammar's edit to the views", async ({ page }) => {
  const median = (times: number[]) => times.sort((one, other) => one - other)[times.length >> 1]?.toFixed(0) ?? "";
  await page.addInitScript(() => {
    document.addEventListener("analyzed", () => performance.mark("analyzed"));
  });
  const starts = [];
  for (let round = 0; round < 15; round++) {
    await page.goto(process.env.PAGE ?? ADDRESS);
    const mark = await page.waitForFunction(() => performance.getEntriesByName("analyzed")[0]?.startTime);
    starts.push((await mark.jsonValue()) ?? 0);
  }
  console.log(`| The start | ${median(starts)} |`);

  await page.goto(ADDRESS);
  await tryExperiment(page, "A new statement");
  const edits = [];
  for (let round = 0; round < 7; round++) {
    await page.waitForTimeout(2500);
    const before = await page.evaluate(() => {
      performance.clearMarks();
      return performance.now();
    });
    await page.keyboard.press("Space");
    const mark = await page.waitForFunction(() => performance.getEntriesByName("analyzed")[0]?.startTime);
    edits.push(((await mark.jsonValue()) ?? 0) - before);
  }
  console.log(`| An edit of the grammar | ${median(edits)} |`);
});
