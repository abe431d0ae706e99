// From the forms to `settings`, and from there to the results.

let labelsOnly = new Set();  // The choices in the model picker that know no instruments.

function changeSettings() {
  if (!byId("settings").reportValidity()) return;
  const a4 = byId("a4").valueAsNumber, model = byId("model").value;
  const transpose = Number(byId("transpose").value);
  const expected = byId("instruments").value.split(",").map((name) => name.trim()).filter(Boolean).map(
    (name) => (labelsOnly.has(model) ? ["families", name] : ["instruments", name.replaceAll(" ", "_")]));
  const query = [["model", model], ["a4_hz", a4], ["no_prior", byId("no-prior").checked], ["transpose", transpose], ...expected];
  const polyphonic = byId("polyphonic").checked, flats = byId("flats").checked;
  const asksAnew = String(query) !== String(settings.query) || polyphonic !== settings.polyphonic;
  if (!asksAnew && flats === settings.flats) return;
  Object.assign(settings, {a4, flats, query, polyphonic, transpose});
  if (asksAnew) tuner?.restart();
  for (const result of results) asksAnew ? result.analyse() : result.draw();
}

function changeScore() {
  const score = byId("score-file").files[0] ?? (byId("score").value.trim() || null), anyOctave = byId("any-octave").checked;
  if (score === settings.score && anyOctave === settings.anyOctave) return;
  Object.assign(settings, {score, anyOctave});
  for (const result of results) result.checkAgain?.();
}

// A field reports no change while it is being typed in, as when a file is dropped meanwhile.
function takeSettings() {
  changeSettings();
  changeScore();
}

// The first call, and so also the one that finds out whether a token is needed.
async function listModels() {
  const {models, error} = await call("models", []).catch(({message}) => ({error: message}));
  byId("notice").textContent = byId("token").value && error ? error : "";
  if (error) return;
  const picker = byId("model"), chosen = picker.value;
  labelsOnly = new Set();
  picker.replaceChildren();
  for (const {name, version, aliases = [], instruments, provenance} of [models[0], ...models.slice(1).reverse()]) {
    const accuracy = provenance?.held_out && version ? `, ${Math.round(100 * provenance.held_out.accuracy)}% right` : "";
    for (const tag of [...aliases, version]) {
      const value = version ? `${name}@${tag}` : "";
      picker.add(new Option(value ? value + accuracy : name, value, false, value === chosen));
      if (!instruments) labelsOnly.add(value);
    }
  }
  byId("model-row").hidden = models.length === 1;
  changeSettings();
}

for (const form of document.forms) form.onsubmit = (event) => event.preventDefault();
byId("settings").onchange = byId("model").onchange = changeSettings;
byId("token").onchange = async () => {
  await listModels();
  for (const result of results) result.analyse();
};
// Of the names and the file, the one that was given last holds.
byId("score").oninput = () => { byId("score-file").value = ""; };
byId("score-file").onchange = () => { byId("score").value = ""; };
byId("score-row").onchange = changeScore;
byId("score-row").onreset = () => setTimeout(changeScore);
