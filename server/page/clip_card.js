// One clip: its note or its melody, and its instrument.

function drawKeyboard(svg, sounding) {
  const white = [], black = [];
  for (let midi = 21; midi <= 108; midi++) {
    const key = document.createElementNS(svg.namespaceURI, "rect"), x = 10 * white.length;
    const fill = sounding.has(midi) ? "#d9541e" : isBlackKey(midi) ? "#1b2430" : "#fff";
    const shape = isBlackKey(midi) ? {x: x - 3, width: 6, height: 25} : {x, width: 10, height: 40};
    for (const [name, value] of Object.entries({...shape, fill, stroke: "#66707c", "stroke-width": 0.5})) key.setAttribute(name, value);
    if (sounding.has(midi)) key.dataset.midi = midi;
    (isBlackKey(midi) ? black : white).push(key);
  }
  svg.replaceChildren(...white, ...black);
}

function showRanking(list, family) {
  list.replaceChildren();
  for (const {label, confidence} of family.ranking.slice(0, 3)) {
    const [name, bar, share] = ["span", "i", "span"].map((tag) => document.createElement(tag));
    name.textContent = plainLabel(label);
    share.textContent = bar.style.width = `${Math.round(100 * confidence)}%`;
    list.append(name, bar, share);
  }
}

class ClipCard {
  constructor(clip, title) {
    this.clip = clip;
    this.element = byId("card").content.firstElementChild.cloneNode(true);
    this.part("h2").textContent = title;
    this.part("audio").src = URL.createObjectURL(clip);
    this.roll = new PianoRoll(this.element);
    const stem = title.replace(/\.[^.]*$/, "");
    this.part(".save-midi").onclick = () => download(`${stem}.mid`, "audio/midi", Uint8Array.from(atob(this.phrase.midi), (byte) => byte.charCodeAt(0)));
    this.part(".save-csv").onclick = () => downloadCsv(`${stem}.csv`, this.notes.map(
      (note) => ({start_s: note.start_s, end_s: note.end_s, ...answerCells(note), level_db: note.level_db, part: note.part})));
  }

  part(selector) { return this.element.querySelector(selector); }

  async analyse() {
    const mostColumns = 2500;
    this.element.classList.remove("done");
    try {
      const single = await call("classify", settings.query, this.clip);
      if (single.silent) throw new Error("The clip is silent.");
      const hop = Math.max(128, Math.ceil(single.audio.duration_s * 16000 / mostColumns));
      const polyphonic = settings.polyphonic || Boolean(single.chord || single.parts) || isChord(single) || single.content === "mix";
      [this.phrase, this.cqt] = await Promise.all([
        call("transcribe", [...settings.query, ["polyphonic", polyphonic], ["include_midi", true]], this.clip),
        this.cqt ?? call("features", {kind: "cqt", hop_length: hop}, this.clip),
      ]);
      this.single = single;
      await this.checkAgain();
    } catch (error) {
      this.part(".message").textContent = error.message;
    }
    this.element.classList.add("done");
  }

  // A score that is refused leaves the notes as they were heard.
  async checkAgain() {
    const asked = settings.score && checkTake(this.clip).catch((error) => ({warnings: [error.message]}));
    this.asked = asked;
    const checked = await asked;
    if (asked !== this.asked) return;
    this.checked = checked;
    this.draw();
  }

  draw() {
    const {single, phrase} = this;
    if (!single) return;
    const found = NOT_MUSIC.has(single.content) || single.content === "loop" ? [] : phrase.notes ?? [];
    const chord = single.content === "chord";
    const melody = !chord && found.length > 1;
    const answer = melody ? phrase : single, note = melody || chord ? null : single.note;
    this.notes = found;
    const keys = melody ? found.map((each) => each.note.midi) : single.chord?.midi ?? [note?.midi];
    this.part(".name").textContent = melody && single.content !== "mix" ? `${found.length} notes` : showPitch(single);
    this.part(".gauge").hidden = !note;
    if (note) this.part(".gauge i").style.left = `${50 + note.cents}%`;
    this.part(".cents").textContent =
      note ? showTuning(note)
      : chord ? single.chord?.midi.map(noteName).join(" ") ?? "It has no common name."
      : [showTempoAndKey(answer), melody && phrase.a4_hz && `Its A4 is ${phrase.a4_hz.toFixed(1)} Hz`].filter(Boolean).map(capitalised).join(". ");
    this.part(".verdict").textContent = showPlayers(answer);
    this.part(".reasons").textContent = showReasons(answer.family);
    this.part(".message").textContent = (this.checked?.warnings ?? (chord ? [] : answer.warnings ?? [])).map(capitalised).join(". ");
    showRanking(this.part(".ranking"), answer.family);
    drawKeyboard(this.part(".keyboard"), new Set(keys));
    const checked = this.checked?.notes;
    this.listParts(melody && !checked ? phrase.parts ?? [] : []);
    this.listNotes(melody);
    this.part(".checked").hidden = !checked;
    if (checked) this.listCheckedNotes();
    this.part(".found").hidden = false;
    this.roll.show(this.cqt, single.audio.duration_s, checked ?? this.notes, melody || checked ? null : single.sound);
  }

  listParts(parts) {
    this.part(".parts").replaceChildren(...parts.map((part, number) => {
      const label = document.createElement("label");
      const box = Object.assign(document.createElement("input"), {type: "checkbox", checked: true});
      box.onchange = () => this.roll.setMuted(number, !box.checked);
      label.style.borderColor = PART_COLOURS[number % PART_COLOURS.length];
      label.append(box, ` ${showIdentity(part)}`);
      return label;
    }));
  }

  seekButton(time) { return textButton(`${time.toFixed(2)} s`, () => this.roll.seek(time)); }

  listCheckedNotes() {
    const table = this.part("table");
    this.part(".outcome").textContent = showOutcome(this.checked);
    this.part(".legend").replaceChildren(...legendOfMarks());
    Object.assign(this.part("details"), {hidden: false, open: true});
    this.part("summary").textContent = "Note by note";
    table.replaceChildren();
    addRow(table, ["Start", ...CHECKED_HEADINGS], "th");
    for (const note of this.checked.notes) addRow(table, [this.seekButton(note.start_s), ...checkedCells(note)]);
  }

  listNotes(open) {
    const table = this.part("table"), count = this.notes.length;
    for (const selector of [".save-midi", ".save-csv", "details"]) this.part(selector).hidden = count === 0;
    this.part("details").open = open;
    this.part("summary").textContent = count === 1 ? "The note" : `All ${count} notes`;
    table.replaceChildren();
    const {parts} = this.phrase;
    addRow(table, ["Start", "Length", "Note", "Cents", "Level", ...parts ? ["Part"] : []], "th");
    for (const {start_s, end_s, level_db, note, part} of this.notes) {
      addRow(table, [this.seekButton(start_s), `${(end_s - start_s).toFixed(2)} s`,
                     noteName(note.midi), signed(note.cents), `${Math.round(level_db)} dB`, ...parts ? [showPart(parts[part])] : []]);
    }
  }
}
