// Answers in a musician's words. All text reaches the page as text, never as markup.

const isBlackKey = (midi) => [1, 3, 6, 8, 10].includes(midi % 12);

function noteName(midi) {
  const letterOf = (key) => "C D EF G A B"[key % 12];
  const name = !isBlackKey(midi) ? letterOf(midi) : settings.flats ? `${letterOf(midi + 1)}b` : `${letterOf(midi - 1)}#`;
  return name + (Math.floor(midi / 12) - 1);
}

const signed = (value) => (Math.round(value) > 0 ? "+" : "") + Math.round(value);
const showTuning = (note) => `${signed(note.cents)} cents, ${note.frequency_hz.toFixed(1)} Hz`;

const PLAIN_LABELS = new Map([
  ["chromatic_percussion", "mallets and bells"], ["ensemble", "voices and ensembles"], ["pipe", "flutes and pipes"],
  ["reed", "reeds"], ["ethnic", "folk instruments"], ["percussive", "percussion"], ["hi_hat", "hi-hat"],
  ["french_horn", "French horn"], ["kick", "kick drum"], ["snare", "snare drum"],
]);
const plainLabel = (label) => PLAIN_LABELS.get(label) ?? label.replaceAll("_", " ");
const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

function showIdentity({family, instrument}) {
  if (!family) return "";
  const kin = plainLabel(family.label), player = plainLabel(instrument?.label ?? family.label);
  if (family.uncertain) return `Perhaps ${instrument?.uncertain ? kin : player}`;
  if (!instrument?.uncertain || player === kin) return capitalised(player);
  return `${capitalised(kin)}: perhaps ${player}`;
}

const REASONS = new Map([
  ["noisy", "there is much noise"], ["very_short", "the sound is very short"],
  ["several_notes", "there are several notes"], ["chord", "it sounds like a chord, a band or speech"],
  ["unlike_anything_known", "it is unlike any instrument that Timbrel knows"],
  ["close_call", "another family fits nearly as well"],
]);

function showReasons(family) {
  const reasons = (family?.reasons ?? []).map((reason) => REASONS.get(reason) ?? plainLabel(reason));
  return reasons.length ? `Uncertain: ${reasons.join("; ")}.` : "";
}

const isChord = (answer) => answer.family?.reasons?.includes("chord") ?? false;

// The pitch of a chord may be a root that nobody played, so it is never the headline.
function showPitch(answer) {
  if (answer.silent) return "Silent";
  if (isChord(answer)) return answer.note ? "Chord?" : "Chord";
  return answer.note ? noteName(answer.note.midi) : "No pitch";
}

function textButton(text, press) {
  return Object.assign(document.createElement("button"), {textContent: text, onclick: press});
}

// A cell is text or an element.
function addRow(table, cells, tag = "td") {
  const row = table.insertRow();
  for (const cell of cells) row.appendChild(document.createElement(tag)).append(cell);
}
