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

// A Standard MIDI File of format 0, with the phrase's instrument, tempo and key.
function midiFile(notes, {midi_program, tempo, key}) {
  const ticksPerBeat = 480, beatUs = Math.round(60e6 / (tempo?.bpm ?? 120)), ticksPerSecond = ticksPerBeat * 1e6 / beatUs;
  const number = (value, bytes) => Array.from({length: bytes}, (_, i) => value >> 8 * (bytes - 1 - i) & 0xff);
  const track = [];
  let tick = 0;
  const add = (seconds, ...event) => {
    const delta = Math.max(0, Math.round(seconds * ticksPerSecond) - tick);
    tick += delta;
    for (let shift = 21; shift > 0; shift -= 7) if (delta >> shift) track.push(0x80 | (delta >> shift) & 0x7f);
    track.push(delta & 0x7f, ...event);
  };
  add(0, 0xff, 0x51, 3, ...number(beatUs, 3));
  if (key) {
    const minor = Number(key.name.endsWith("m"));
    const relativeMajor = "C D EF G A B".indexOf(key.name[0]) + Number(key.name.includes("#")) + 3 * minor;
    add(0, 0xff, 0x59, 2, (7 * relativeMajor + 5) % 12 - 5 & 0xff, minor);
  }
  add(0, 0xc0, midi_program ?? 0);
  const loudest = Math.max(...notes.map((note) => note.level_db));
  const events = notes.flatMap(({start_s, end_s, level_db, note}) => [
    [start_s, 0x90, note.midi, Math.max(20, Math.floor(110 * 10 ** ((level_db - loudest) / 40)))],
    [end_s, 0x80, note.midi, 64],
  ]);
  for (const event of events.sort((a, b) => a[0] - b[0])) add(...event);
  add(0, 0xff, 0x2f, 0);
  const chunk = (name, content) => [...new TextEncoder().encode(name), ...number(content.length, 4), ...content];
  return new Uint8Array([...chunk("MThd", [0, 0, 0, 1, ...number(ticksPerBeat, 2)]), ...chunk("MTrk", track)]);
}
