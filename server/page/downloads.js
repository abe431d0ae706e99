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

const bigEndian = (value, bytes) => Array.from({length: bytes}, (_, i) => value >> 8 * (bytes - 1 - i) & 0xff);
const midiChunk = (name, content) => [...new TextEncoder().encode(name), ...bigEndian(content.length, 4), ...content];

// Each event is its tick and then its bytes.
function midiTrack(events) {
  const track = [];
  let now = 0;
  for (const [tick, ...event] of events.sort((a, b) => a[0] - b[0])) {
    const delta = tick - now;
    now = tick;
    for (let shift = 21; shift > 0; shift -= 7) if (delta >> shift) track.push(0x80 | (delta >> shift) & 0x7f);
    track.push(delta & 0x7f, ...event);
  }
  return midiChunk("MTrk", [...track, 0, 0xff, 0x2f, 0]);
}

// A Standard MIDI File with the phrase's tempo and key, and a track for each part or else for the phrase.
function midiFile(notes, {midi_program, tempo, key, parts}) {
  const ticksPerBeat = 480, beatUs = Math.round(60e6 / (tempo?.bpm ?? 120));
  const tickAt = (seconds) => Math.round(seconds * ticksPerBeat * 1e6 / beatUs);
  const tracks = parts?.map((part, channel) => {
    const name = new TextEncoder().encode(nameOfPart(part)).slice(0, 127);
    return [[0, 0xff, 0x03, name.length, ...name], [0, 0xc0 | channel, part.midi_program]];
  }) ?? [[[0, 0xc0, midi_program ?? 0]]];
  tracks[0].push([0, 0xff, 0x51, 3, ...bigEndian(beatUs, 3)]);
  if (key) {
    const minor = Number(key.name.endsWith("m"));
    const relativeMajor = "C D EF G A B".indexOf(key.name[0]) + Number(key.name.includes("#")) + 3 * minor;
    tracks[0].push([0, 0xff, 0x59, 2, (7 * relativeMajor + 5) % 12 - 5 & 0xff, minor]);
  }
  const loudest = Math.max(...notes.map((note) => note.level_db));
  for (const {start_s, end_s, level_db, note, part = 0} of notes) {
    const velocity = Math.max(20, Math.floor(110 * 10 ** ((level_db - loudest) / 40)));
    tracks[part].push([tickAt(start_s), 0x90 | part, note.midi, velocity], [tickAt(end_s), 0x80 | part, note.midi, 64]);
  }
  const header = [Number(tracks.length > 1), tracks.length, ticksPerBeat].flatMap((value) => bigEndian(value, 2));
  return new Uint8Array([...midiChunk("MThd", header), ...tracks.flatMap(midiTrack)]);
}
