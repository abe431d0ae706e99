// Mutes parts of a recording as it plays, by notch filters at the harmonics of their notes.

class PartFilter {
  static MOST_NOTES = 6;
  static HARMONICS = 12;

  constructor(player) {
    const context = new AudioContext();
    this.context = context;
    this.notches = Array.from({length: PartFilter.MOST_NOTES * PartFilter.HARMONICS},
                              () => new BiquadFilterNode(context, {type: "peaking", Q: 1, gain: 0}));
    [...this.notches, context.destination].reduce((from, to) => from.connect(to), context.createMediaElementSource(player));
  }

  // A peaking filter's width is measured at half its depth in dB, so a deep one needs a high Q to spare other notes.
  mute(notes) {
    const depthDb = -30, quality = 14, glideS = 0.005, now = this.context.currentTime;
    this.notches.forEach((notch, i) => {
      const hz = notes[Math.floor(i / PartFilter.HARMONICS)]?.note.frequency_hz * (1 + i % PartFilter.HARMONICS);
      const audible = hz < this.context.sampleRate / 2;
      notch.Q.value = quality;
      if (audible) notch.frequency.setTargetAtTime(hz, now, glideS);
      notch.gain.setTargetAtTime(audible ? depthDb : 0, now, glideS);
    });
  }
}
