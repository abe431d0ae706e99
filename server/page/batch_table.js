// Many clips: a row each.

class BatchTable {
  // open(file) shows one of them in full.
  constructor(files, open) {
    Object.assign(this, {files, open, answers: []});
    this.element = byId("batch").content.firstElementChild.cloneNode(true);
    this.table = this.element.querySelector("table");
    this.save = this.element.querySelector(".save-csv");
    this.save.onclick = () => downloadCsv("timbrel.csv", this.answers.map(
      (answer, i) => ({path: files[i].name, ...answerCells(answer), error: answer.error, content: answer.content,
                       chord: answer.chord?.name, bpm: answer.tempo?.bpm, key: answer.key?.name,
                       parts: answer.parts?.map(nameOfPart).join(" ")})));
  }

  async analyse() {
    const answers = [];
    this.answers = answers;
    this.draw();
    for (const file of this.files) {
      const answer = await call("classify", settings.query, file).catch(({message}) => ({error: message}));
      if (answers !== this.answers) return;  // The settings have changed, and another round is under way.
      this.addAnswer(answer, answers.push(answer) - 1);
      this.showProgress();
    }
  }

  draw() {
    this.table.replaceChildren();
    addRow(this.table, ["File", "Note", "Cents", "Instrument"], "th");
    for (const [i, answer] of this.answers.entries()) this.addAnswer(answer, i);
    this.showProgress();
  }

  addAnswer(answer, i) {
    const file = this.files[i], name = textButton(file.name, () => this.open(file));
    const cents = answer.note && !answer.chord && !isChord(answer) ? signed(answer.note.cents) : "";
    const pitch = [showPitch(answer), showTempoAndKey(answer)].filter(Boolean).join(", ");
    addRow(this.table, answer.error ? [name, "", "", answer.error] : [name, pitch, cents, showPlayers(answer)]);
  }

  showProgress() {
    const done = this.answers.length === this.files.length;
    this.element.querySelector("h2").textContent = `${done ? "" : `${this.answers.length} of `}${this.files.length} files`;
    this.save.disabled = !done;
    this.element.classList.toggle("done", done);
  }
}
