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

// Such as "Violin, viola or cello".
const showShortlist = (labels) => capitalised(`${labels.slice(0, -1).map(plainLabel).join(", ")} or ${plainLabel(labels.at(-1))}`);

const NOT_MUSIC = new Map([["speech", "Speech"], ["noise", "Noise"]]);

function showIdentity({family, instrument}) {
  if (!family) return "";
  if (family.reasons?.includes("not_music")) return "No instrument";
  if (family.sounds_like) return `None of those: it sounds like ${plainLabel(family.sounds_like)}`;
  if (instrument?.shortlist?.length) return showShortlist(instrument.shortlist);
  if (family.shortlist?.length) return showShortlist(family.shortlist);
  const kin = plainLabel(family.label), player = plainLabel(instrument?.label ?? family.label);
  if (family.uncertain) return `Perhaps ${instrument?.uncertain ? kin : player}`;
  if (!instrument?.uncertain || player === kin) return capitalised(player);
  // Only an instrument that the user expects can be the answer and yet so unlikely.
  const unlikely = (instrument.confidence ?? 0) < 0.05;
  return `${capitalised(kin)}${unlikely ? ", but hardly" : ": perhaps"} ${player}`;
}

const nameOfPart = ({family, instrument}) => (instrument ?? family).label;
const showPart = (part) => plainLabel(part.family.sounds_like ?? nameOfPart(part));

// Such as "Violin and perhaps piano".
function showPlayers(answer) {
  if (!(answer.parts?.length > 1)) return showIdentity(answer);
  const names = answer.parts.map((part) => ((part.instrument ?? part.family).uncertain ? "perhaps " : "") + showPart(part));
  return capitalised(`${names.slice(0, -1).join(", ")} and ${names.at(-1)}`);
}

const REASONS = new Map([
  ["noisy", "there is much noise"], ["very_short", "the sound is very short"],
  ["several_notes", "there are several notes"], ["chord", "it sounds like a chord or a band"],
  ["unlike_anything_known", "it is unlike any instrument that Timbrel knows"],
  ["not_music", "it does not sound like music"], ["close_call", "another answer is near"],
  ["weak_match", "nothing fits clearly"], ["none_of_those", "it is none of the instruments that you expect"],
]);

function showReasons(family) {
  const reasons = (family?.reasons ?? []).map((reason) => REASONS.get(reason) ?? plainLabel(reason));
  return reasons.length ? `Uncertain: ${reasons.join("; ")}.` : "";
}

const isChord = (answer) => answer.content === "chord" || (answer.family?.reasons?.includes("chord") ?? false);

const spelled = (name) => name.replace(/[A-G]#/g, (sharp) => noteName("C D EF G A B".indexOf(sharp[0]) + 13).slice(0, -1));

function showChord({name, confidence}) {
  const sure = 0.7;
  return spelled(name) + (confidence < sure ? "?" : "");
}

// Such as "124 bpm, perhaps in F# minor".
function showTempoAndKey({tempo, key}) {
  const sure = 0.5;
  const doubt = ({confidence}) => (confidence < sure ? "perhaps " : "");
  return [tempo && `${doubt(tempo)}${Number(tempo.bpm.toFixed(1))} bpm`,
          key && `${doubt(key)}in ${spelled(key.name).replace("m", "")} ${key.name.endsWith("m") ? "minor" : "major"}`].filter(Boolean).join(", ");
}

// The pitch of a chord may be a root that nobody played, so it is never the headline.
function showPitch(answer) {
  if (answer.silent) return "Silent";
  if (NOT_MUSIC.has(answer.content)) return NOT_MUSIC.get(answer.content);
  if (answer.content === "loop") return "A beat";
  if (answer.content === "mix") return "A mix";
  if (answer.chord) return showChord(answer.chord);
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
