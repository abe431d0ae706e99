// The live tuner. The microphone's samples go to the server's tracker, a piece at a time.

const TUNER = {pieceS: 0.05, longestBacklogS: 2, inTuneCents: 5, needleDegreesPerCent: 1};

// This runs in the audio thread, which passes its blocks on.
const TAP_MODULE = `registerProcessor("tap", class extends AudioWorkletProcessor {
  process([[samples]]) { if (samples) this.port.postMessage(samples); return true; }
});`;

class Tuner {
  constructor(stream, onStop) {
    Object.assign(this, {stream, onStop, context: new AudioContext(), listeners: new AbortController(), waiting: [], sending: false});
    this.restart();
  }

  // A new session takes the settings anew.
  restart() { this.session = crypto.getRandomValues(new Uint32Array(4)).join("-"); }

  async start() {
    // The press may be long past once the microphone is allowed, and some browsers then start a context suspended.
    const resume = () => this.context.state === "suspended" && this.context.resume();
    this.context.onstatechange = resume;
    for (const type of ["click", "keydown"]) addEventListener(type, resume, {signal: this.listeners.signal});
    resume();
    await this.context.audioWorklet.addModule(URL.createObjectURL(new Blob([TAP_MODULE], {type: "text/javascript"})));
    const tap = new AudioWorkletNode(this.context, "tap", {numberOfOutputs: 0, channelCount: 1, channelCountMode: "explicit"});
    tap.port.onmessage = ({data}) => this.hear(data);
    this.context.createMediaStreamSource(this.stream).connect(tap);
    byId("tuner").className = "resting";
    byId("tuner").hidden = false;
  }

  stop() {
    if (this.stopped) return;
    this.stopped = true;
    for (const track of this.stream.getTracks()) track.stop();
    this.listeners.abort();
    this.context.close();
    byId("tuner").hidden = true;
    this.onStop();
  }

  async hear(block) {
    const rate = this.context.sampleRate;
    // Over a slow network, what is heard now matters more than what was.
    if (this.waiting.length > TUNER.longestBacklogS * rate) this.waiting = [];
    this.waiting.push(...block);
    if (this.stopped || this.sending || this.waiting.length < TUNER.pieceS * rate) return;
    const samples = this.waiting.splice(0);
    byId("level").value = 10 * Math.log10(samples.reduce((sum, x) => sum + x * x, 1e-9) / samples.length);
    const pcm = Int16Array.from(samples, (x) => 32767 * Math.max(-1, Math.min(1, x)));
    const options = [["include_readings", true], ["include_instrument", true], ...settings.query];
    const parameters = [["session", this.session], ["sample_rate_hz", rate], ...options];
    this.sending = true;
    try {
      for (const event of (await call("listen", parameters, pcm)).events ?? []) this.show(event);
    } catch (error) {
      byId("notice").textContent = `The tuner has stopped. ${error.message}`;
      this.stop();
    }
    this.sending = false;
  }

  show({note_on, note_off, reading}) {
    const heard = note_on ?? reading ?? note_off, {note} = heard;
    if (heard.family) byId("tuner-instrument").textContent = showIdentity(heard);
    byId("tuner").className = note_off ? "resting" : Math.abs(note.cents) <= TUNER.inTuneCents ? "tuned" : "";
    if (note_off) return;
    byId("tuner-note").textContent = noteName(note.midi);
    byId("tuner-cents").textContent = showTuning(note);
    byId("needle").style.transform = `rotate(${note.cents * TUNER.needleDegreesPerCent}deg)`;
  }
}
