// The means of a test with their confidence intervals, as a plot and as a table.

import { make } from "../../core/dom.js";
import { dot, line, Plot } from "../../ui/plot.js";
import { heading, paragraph } from "./sheets.js";
import { GRADES, summary } from "./test.js";

export function results() {
  /** @type {ReturnType<typeof summary>} */
  let rows = [];
  const plot = new Plot({
    label: "The mean grade of each version, with its 95% confidence interval",
    axes: () => ({
      x: {
        span: [-0.5, rows.length - 0.5],
        marks: [...rows.keys()],
        format: (index) => rows[index].name,
      },
      y: {
        span: [0.7, 5.3],
        marks: [1, 2, 3, 4, 5],
        format: (grade) => `${GRADES[grade - 1]}  ${grade}`,
        room: 190,
      },
    }),
    paint(pen, x, y) {
      rows.forEach(({ mean, margin = 0 }, index) => {
        const [at, ink] = [x.at(index), index === 0 ? "second" : "accent"];
        const ends = [mean - margin, mean + margin].map((grade) => y.at(grade));
        line(pen, 2, (end) => [at, ends[end]], ink, 2);
        for (const end of ends) line(pen, 2, (side) => [at + (side ? 7 : -7), end], ink, 2);
        dot(pen, [at, y.at(mean)], 5, ink);
      });
    },
  });

  /** @param {(typeof rows)[number]} row */
  function tableRow({ name, count, mean, margin }) {
    const cells = [
      String(count),
      mean.toFixed(2),
      margin === undefined ? "–" : `± ${margin.toFixed(2)}`,
    ];
    return make(
      "tr",
      {},
      make("th", { scope: "row" }, name),
      ...cells.map((text) => make("td", {}, text)),
    );
  }

  return {
    canvas: plot.canvas,
    /** @param {import("./test.js").Test} test */
    sheet(test) {
      rows = summary(test);
      plot.redraw();
      const titles = ["Version", "Grades", "Mean", "95% interval"].map((text) =>
        make("th", { scope: "col" }, text),
      );
      return [
        heading("Your results"),
        plot.element,
        make(
          "table",
          {},
          make("thead", {}, make("tr", {}, ...titles)),
          make("tbody", {}, ...rows.map(tableRow)),
        ),
        paragraph(
          "They come from one listener. A hidden reference well below 5 means that many answers were guesses.",
        ),
      ];
    },
  };
}
