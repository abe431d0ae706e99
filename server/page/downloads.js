// The files that the page makes.

function download(name, type, content) {
  const keptMs = 60000;
  const href = URL.createObjectURL(new Blob([content], {type}));
  Object.assign(document.createElement("a"), {href, download: name}).click();
  setTimeout(() => URL.revokeObjectURL(href), keptMs);
}

// Text that a spreadsheet would run as a formula gets an apostrophe in front.
function csvCell(value) {
  if (typeof value !== "string") return value ?? "";
  const text = /^\s*[=+\-@]|^[\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

// Each row is an object, and the first one's keys are the header. The mark tells Excel that it is UTF-8.
function downloadCsv(name, rows) {
  const lines = [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => cells.map(csvCell).join(","));
  download(name, "text/csv", `\ufeff${lines.join("\n")}\n`);
}

function answerCells({note, family, instrument}) {
  return {
    note: note && noteName(note.midi), midi: note?.midi, frequency_hz: note?.frequency_hz, cents: note?.cents,
    family: family?.label, family_confidence: family?.confidence, uncertain: family?.uncertain,
    reasons: family?.reasons?.join(" "), instrument: instrument?.label,
  };
}
