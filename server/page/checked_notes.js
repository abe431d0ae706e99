// A take beside its score: the call, the marks on the piano roll, and the words for them.

const MARKS = new Map([
  ["right", "#5ee08a"], ["out of tune", "#f5f06a"], ["wrong", "#ff5050"], ["extra", "#ff7ad9"], ["missed", "#c5ccd6"],
]);
const markOf = (note) => (note.out_of_tune ? "out of tune" : note.verdict);

function checkTake(clip) {
  const form = new FormData();
  form.append("audio", clip);
  form.append("score", settings.score);
  return call("check", [...settings.query, ["any_octave", settings.anyOctave]], form);
}

function showOutcome({summary, notes}) {
  const faults = ["wrong", "missed", "extra"].filter((kind) => summary[`num_${kind}`]).map((kind) => `${summary[`num_${kind}`]} ${kind}`);
  const worst = (summary.most_out_of_tune ?? []).map((i) => `${noteName(notes[i].note.midi)} at ${notes[i].start_s.toFixed(1)} s (${signed(notes[i].cents)} cents)`);
  return [`${Math.round(summary.share_right * summary.num_written)} of ${summary.num_written} notes right`, faults.join(", "),
          worst.length && `Most out of tune: ${worst.join(", ")}`,
          summary.expected_instrument === false && "It is not the instrument that you expect"].filter(Boolean).map((text) => `${text}.`).join(" ");
}

function legendOfMarks() {
  return [...MARKS].map(([name, colour]) => {
    const entry = Object.assign(document.createElement("span"), {textContent: name});
    entry.style.borderColor = colour;
    return entry;
  });
}

const CHECKED_HEADINGS = ["Written", "Played", "Cents", "Timing", "Verdict"];

function checkedCells(note) {
  const ms = Math.round(1000 * note.late_s);
  return [note.expected ? noteName(note.expected_midi) : "", note.note ? noteName(note.note.midi) : "", note.note ? signed(note.cents) : "",
          Number.isNaN(ms) ? "" : `${Math.abs(ms)} ms ${ms < 0 ? "early" : "late"}`, markOf(note) + (note.repeated ? ", again" : "")];
}
