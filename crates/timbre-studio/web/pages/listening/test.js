// A listening test as plain data: its trials, its answers, and what they come to. It is the
// hidden-reference test of Jensen (1999, chapter 12).

/** @type {Record<string, string>} The recording is tried against itself too, as a control. */
export const VERSIONS = {
  recording: "Recording",
  partials: "Partials",
  hla: "HLA",
  mda: "MDA",
  ida: "IDA",
};

/** The steps of the impairment scale, from 1 up. */
export const GRADES = [
  "Very annoying",
  "Annoying",
  "Slightly annoying",
  "Perceptible, but not annoying",
  "Imperceptible",
];

export const PRACTICE_TRIALS = 2;

/**
 * @typedef {{index: number, name: string}} Note Identified by its index in its set, as ids change
 *   each time the studio starts.
 */
/** @typedef {{note: Note, version: string, reference: "B" | "C"}} Trial */

/**
 * @typedef {object} Test
 * @property {string} set Its name.
 * @property {string[]} versions
 * @property {Trial[]} trials The first are for practice.
 * @property {{B: number, C: number}[]} answers
 * @property {"examples" | "trials" | "results"} stage
 */

/**
 * @template T
 * @param {T[]} items
 */
export function shuffled(items) {
  const drawn = items.map((item) => ({ item, lot: Math.random() }));
  return drawn.sort((first, second) => first.lot - second.lot).map(({ item }) => item);
}

/**
 * @param {string} set
 * @param {Note[]} notes
 * @param {string[]} versions
 * @returns {Test}
 */
export function newTest(set, notes, versions) {
  const pairs = notes.flatMap((note) => versions.map((version) => ({ note, version })));
  // Practice teaches most where there is something to hear.
  const practice = shuffled(
    pairs.filter(({ version }) => !["recording", "partials"].includes(version)),
  );
  const order = [...practice.slice(0, PRACTICE_TRIALS), ...shuffled(pairs)];
  /** @type {Trial[]} */
  const trials = order.map((pair) => ({ ...pair, reference: Math.random() < 0.5 ? "B" : "C" }));
  return { set, versions, trials, answers: [], stage: "examples" };
}

/** @param {Test} test */
function graded({ trials, answers }) {
  const rows = answers.map((grades, index) => {
    const trial = trials[index];
    return {
      ...trial,
      grade: grades[trial.reference === "B" ? "C" : "B"],
      referenceGrade: grades[trial.reference],
    };
  });
  return rows.slice(PRACTICE_TRIALS);
}

/**
 * The 97.5% point of Student's t distribution. From 5 degrees of freedom on, its series expansion
 * around the normal distribution is accurate to 0.2%.
 * @param {number} freedom
 */
function student(freedom) {
  const expanded = 1.96 + 2.3723 / freedom + 2.8225 / freedom ** 2 + 2.5558 / freedom ** 3;
  return [12.706, 4.303, 3.182, 2.776][freedom - 1] ?? expanded;
}

/**
 * The mean, and half the width of its 95% confidence interval. One grade has no interval.
 * @param {number[]} grades
 */
export function estimate(grades) {
  const count = grades.length;
  const mean = grades.reduce((sum, grade) => sum + grade, 0) / count;
  const squares = grades.reduce((sum, grade) => sum + (grade - mean) ** 2, 0);
  return {
    count,
    mean,
    margin: count > 1 ? student(count - 1) * Math.sqrt(squares / (count - 1) / count) : undefined,
  };
}

/** @param {Test} test */
export function summary(test) {
  const rows = graded(test);
  const versions = test.versions.map((version) => ({
    name: VERSIONS[version],
    ...estimate(rows.filter((row) => row.version === version).map(({ grade }) => grade)),
  }));
  const reference = {
    name: "Hidden reference",
    ...estimate(rows.map(({ referenceGrade }) => referenceGrade)),
  };
  return [reference, ...versions].filter(({ count }) => count > 0);
}

/** @param {string} text A spreadsheet would run a name that starts like a formula. */
function cell(text) {
  return `"${text.replace(/^\s*[=+\-@]|^[\t\r]/, "'$&").replaceAll('"', '""')}"`;
}

/** @param {Test} test */
export function csv(test) {
  const lines = graded(test).map(({ note, version, grade, referenceGrade, reference }, index) =>
    [index + 1, cell(note.name), version, grade, referenceGrade, reference].join(","),
  );
  return ["trial,note,version,grade,reference_grade,reference_was", ...lines, ""].join("\r\n");
}
