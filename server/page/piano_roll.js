// The notes over the constant-Q spectrogram. It zooms, scrolls and follows the card's player.

const CQT_LOWEST_NOTE = 24;  // C1
const ROLL = {keysWidth: 38, rulerHeight: 20, shortestSpanS: 0.25, zoomStep: 1.6, leastKeys: 30, keyMargin: 4};
const PART_COLOURS = ["#ff9352", "#5ee08a", "#ff7ad9", "#f5f06a", "#b9a2ff", "#ff6060"];

function spectrogramImage(cqt) {
  const rangeDecades = 2.75;
  const bins = cqt.columns.length, frames = cqt.times_s.length;
  const top = cqt.values.reduce((a, b) => Math.max(a, b), 1e-9);
  const pixels = new ImageData(frames, bins);
  cqt.values.forEach((value, i) => {
    const heat = Math.max(0, 1 + Math.log10(value / top + 1e-9) / rangeDecades);
    const pixel = (bins - 1 - i % bins) * frames + Math.floor(i / bins);
    pixels.data.set([10 + 140 * heat ** 3, 16 + 170 * heat ** 1.6, 40 + 190 * heat, 255], 4 * pixel);
  });
  const image = Object.assign(document.createElement("canvas"), {width: frames, height: bins});
  image.getContext("2d").putImageData(pixels, 0, 0);
  return image;
}

class PianoRoll {
  constructor(card) {
    this.canvas = card.querySelector("canvas");
    this.player = card.querySelector("audio");
    this.scroller = card.querySelector(".scroll");
    card.querySelector(".zoom-in").onclick = () => this.zoom(ROLL.zoomStep);
    card.querySelector(".zoom-out").onclick = () => this.zoom(1 / ROLL.zoomStep);
    this.scroller.oninput = () => this.view(this.scroller.valueAsNumber, this.span);
    this.canvas.onclick = ({offsetX}) => this.seek(this.timeAt(offsetX));
    this.canvas.onkeydown = (event) => this.press(event);
    this.canvas.addEventListener("wheel", (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY / 300), this.timeAt(event.offsetX));
    }, {passive: false});
    this.player.onplay = this.player.onseeked = () => this.follow();
    new ResizeObserver(() => this.draw()).observe(this.canvas);
  }

  // `notes` are transcribed or checked. `sound` is the stretch that was analysed, if that was one.
  show(cqt, seconds, notes, sound) {
    const keys = notes.length ? notes.flatMap(({note, expected_midi, verdict}) => (verdict === "right" ? [note.midi] : [note?.midi, expected_midi])).filter(Number.isFinite) : [CQT_LOWEST_NOTE, CQT_LOWEST_NOTE + cqt.columns.length];
    const lowest = Math.min(...keys) - ROLL.keyMargin;
    const highest = Math.max(lowest + ROLL.leastKeys, Math.max(...keys) + ROLL.keyMargin);
    const hop = cqt.times_s[1] ?? seconds;
    Object.assign(this, {image: spectrogramImage(cqt), hop, seconds, notes, sound, lowest, highest, muted: new Set()});
    this.view(this.start ?? 0, this.span ?? seconds);
  }

  view(start, span) {
    this.span = Math.min(this.seconds, Math.max(ROLL.shortestSpanS, span));
    this.start = Math.max(0, Math.min(this.seconds - this.span, start));
    Object.assign(this.scroller, {max: this.seconds - this.span, value: this.start, disabled: this.span >= this.seconds});
    Object.assign(this.canvas.dataset, {start: this.start, span: this.span});
    this.draw();
  }

  isInView(time) { return time >= this.start && time <= this.start + this.span; }

  zoom(factor, around = this.isInView(this.player.currentTime) ? this.player.currentTime : this.start + this.span / 2) {
    this.view(around - (around - this.start) / factor, this.span / factor);
  }

  seek(time) { this.player.currentTime = Math.max(0, time); }

  setMuted(part, muted) {
    this.muted[muted ? "add" : "delete"](part);
    this.filter ??= new PartFilter(this.player);
    this.follow();
  }

  press(event) {
    const action = {
      "+": () => this.zoom(ROLL.zoomStep), "=": () => this.zoom(ROLL.zoomStep), "-": () => this.zoom(1 / ROLL.zoomStep),
      ArrowLeft: () => this.view(this.start - this.span / 4, this.span),
      ArrowRight: () => this.view(this.start + this.span / 4, this.span),
      " ": () => (this.player.paused ? this.player.play() : this.player.pause()),
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }

  follow() {
    const time = this.player.currentTime, marginS = 0.04;
    this.filter?.mute(this.notes.filter(({part, start_s, end_s}) => this.muted.has(part) && time > start_s - marginS && time < end_s + marginS));
    this.view(this.isInView(time) ? this.start : time - this.span / 10, this.span);
    cancelAnimationFrame(this.nextFrame);
    if (!this.player.paused) this.nextFrame = requestAnimationFrame(() => this.follow());
  }

  get timeWidth() { return this.canvas.clientWidth - ROLL.keysWidth; }
  get rowHeight() { return (this.canvas.clientHeight - ROLL.rulerHeight) / (this.highest - this.lowest + 1); }
  timeAt(x) { return this.start + (x - ROLL.keysWidth) / this.timeWidth * this.span; }
  x(time) { return ROLL.keysWidth + (time - this.start) / this.span * this.timeWidth; }
  y(midi) { return (this.highest + 0.5 - midi) * this.rowHeight; }

  draw() {
    const {canvas, image} = this, width = canvas.clientWidth, height = canvas.clientHeight;
    if (!image || !width) return;
    Object.assign(canvas, {width: width * devicePixelRatio, height: height * devicePixelRatio});
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(pen, {font: "12px system-ui, sans-serif", textBaseline: "middle", fillStyle: "#0a1028"});
    pen.fillRect(0, 0, width, height);
    pen.drawImage(image, this.x(-this.hop / 2), this.y(CQT_LOWEST_NOTE + settings.transpose + image.height - 0.5),
                  image.width * this.hop / this.span * this.timeWidth, image.height * this.rowHeight);
    if (this.sound) this.drawAnalysed(pen, height);
    this.drawNotes(pen);
    pen.fillStyle = "#fff";
    if (this.player.currentTime > 0) pen.fillRect(this.x(this.player.currentTime), 0, 2, height);
    this.drawAxes(pen, width, height);
  }

  drawAnalysed(pen, height) {
    const left = this.x(this.sound.start_s), right = this.x(this.sound.end_s);
    pen.fillStyle = "#0008";
    pen.fillRect(0, 0, left, height);
    pen.fillRect(right, 0, this.canvas.clientWidth - right, height);
    pen.fillStyle = "#7fe0a4";
    for (const x of [left, right - 1]) pen.fillRect(x, 0, 1, height);
    pen.fillRect(left, 0, right - left, 3);
    const labelAt = Math.max(left, ROLL.keysWidth);
    pen.fillRect(labelAt, 0, pen.measureText("analysed").width + 10, 18);
    pen.fillStyle = "#0a1028";
    pen.fillText("analysed", labelAt + 5, 10);
  }

  drawNotes(pen) {
    const thickness = Math.max(4, this.rowHeight);
    let labelled = -Infinity;
    for (const each of this.notes) {
      const {start_s, end_s, note, part, verdict} = each;
      if (verdict === "wrong" || verdict === "missed") this.outlineWritten(pen, each, thickness);
      if (!note || end_s < this.start || start_s > this.start + this.span) continue;
      const left = this.x(start_s), name = noteName(note.midi);
      const sounding = this.player.currentTime > start_s && this.player.currentTime < end_s;
      pen.fillStyle = this.muted.has(part) ? "#ffffff30" : sounding ? "#fff" : MARKS.get(markOf(each)) ?? PART_COLOURS[(part ?? 0) % PART_COLOURS.length];
      pen.fillRect(left, this.y(note.midi) - thickness / 2, Math.max(2, this.x(end_s) - left - 1), thickness);
      if (left < labelled || this.muted.has(part)) continue;
      pen.fillStyle = "#fff";
      pen.fillText(name, left + 1, this.y(note.midi) - thickness / 2 - 8);
      labelled = left + pen.measureText(name).width + 4;
    }
  }

  // Where the note that was not played should have been.
  outlineWritten(pen, {start_s, end_s, expected_midi}, thickness) {
    const leastWidth = 14, width = Math.max(leastWidth, this.x(end_s ?? start_s) - this.x(start_s) - 1);
    Object.assign(pen, {strokeStyle: MARKS.get("missed"), lineWidth: 2});
    pen.strokeRect(Math.min(this.x(start_s), this.x(this.seconds) - width), this.y(expected_midi) - thickness / 2, width, thickness);
  }

  drawAxes(pen, width, height) {
    const leastTickWidth = 60, middle = height - ROLL.rulerHeight / 2;
    pen.fillStyle = "#e4e8ec";
    pen.fillRect(0, 0, ROLL.keysWidth, height);
    pen.fillRect(0, height - ROLL.rulerHeight, width, ROLL.rulerHeight);
    pen.fillStyle = "#1b2430";
    for (let midi = this.lowest; midi <= this.highest; midi++) {
      if (isBlackKey(midi)) pen.fillRect(ROLL.keysWidth - 12, this.y(midi + 0.5), 12, this.rowHeight);
      if (midi % 12 === 0) pen.fillText(noteName(midi), 3, Math.max(7, this.y(midi)));
    }
    const step = [0.1, 0.2, 0.5, 1, 2, 5, 10, 30, 60].find((s) => s / this.span * this.timeWidth > leastTickWidth) ?? 180;
    for (let tick = Math.ceil(this.start / step); this.x(tick * step) < width - leastTickWidth / 2; tick++) {
      pen.fillRect(this.x(tick * step), height - ROLL.rulerHeight, 1, 6);
      pen.fillText(`${+(tick * step).toFixed(1)} s`, this.x(tick * step) + 3, middle + 1);
    }
  }
}
