// The page's controls.

const MOST_FILES_AS_CARDS = 3;
const results = [];
let recorder = null, tuner = null;

function addResult(result) {
  results.push(result);
  byId("results").prepend(result.element);
  return result.analyse();
}

async function openFile(file) {
  const card = new ClipCard(file, file.name);
  await addResult(card);
  card.part("canvas").focus();
}

async function addFiles(files) {
  if (files.length > MOST_FILES_AS_CARDS) return addResult(new BatchTable(files, openFile));
  for (const file of files) await addResult(new ClipCard(file, file.name));
}

function setPressed(id, pressed, text) {
  byId(id).textContent = text;
  byId(id).setAttribute("aria-pressed", pressed);
}

async function toggleRecording() {
  if (recorder) return recorder.stop();
  const stream = await openMicrophone();
  if (!stream) return;
  recorder = new MediaRecorder(stream);
  recorder.ondataavailable = ({data}) => {
    for (const track of stream.getTracks()) track.stop();
    recorder = null;
    setPressed("record", false, "Record");
    addResult(new ClipCard(data, `Recording at ${new Date().toLocaleTimeString()}`));
  };
  recorder.start();
  setPressed("record", true, "Stop");
}

async function toggleTuner() {
  if (tuner) return tuner.stop();
  const stream = await openMicrophone();
  if (!stream) return;
  tuner = new Tuner(stream, () => {
    tuner = null;
    setPressed("tune", false, "Tuner");
  });
  setPressed("tune", true, "Stop tuner");
  await tuner.start();
}

// A second press while the browser still asks for the microphone would open it twice.
function oneAtATime(action) {
  let busy = false;
  return async () => {
    if (busy) return;
    busy = true;
    try { await action(); } finally { busy = false; }
  };
}

function changeSettings() {
  if (!byId("settings").reportValidity()) return;
  const a4 = byId("a4").valueAsNumber;
  const transpose = Number(byId("transpose").value);
  const instruments = byId("instruments").value.split(",").map((name) => name.trim().replaceAll(" ", "_")).filter(Boolean);
  const query = [["a4_hz", a4], ["no_prior", byId("no-prior").checked], ["transpose", transpose], ...instruments.map((name) => ["instruments", name])];
  const polyphonic = byId("polyphonic").checked;
  const asksAnew = String(query) !== String(settings.query) || polyphonic !== settings.polyphonic;
  Object.assign(settings, {a4, flats: byId("flats").checked, query, polyphonic, transpose});
  if (asksAnew) tuner?.restart();
  for (const result of results) asksAnew ? result.analyse() : result.draw();
}

// Of the names and the file, the one that was given last holds.
function changeScore({target}) {
  if (target === byId("score")) byId("score-file").value = "";
  const file = byId("score-file").files[0];
  if (file) byId("score").value = "";
  Object.assign(settings, {score: file ?? (byId("score").value.trim() || null), anyOctave: byId("any-octave").checked});
  for (const result of results) result.checkAgain?.();
}

byId("score-row").onchange = changeScore;
byId("score-row").onreset = () => setTimeout(changeScore, 0, {});
byId("score-row").onsubmit = (event) => event.preventDefault();
byId("settings").onchange = changeSettings;
byId("settings").onsubmit = (event) => event.preventDefault();
byId("record").onclick = oneAtATime(toggleRecording);
byId("tune").onclick = oneAtATime(toggleTuner);
byId("choose").onclick = () => byId("files").click();
byId("files").onchange = ({target}) => { addFiles([...target.files]); target.value = ""; };
window.ondragover = (event) => { event.preventDefault(); byId("drop").classList.add("over"); };
window.ondragleave = () => byId("drop").classList.remove("over");
window.ondrop = (event) => { event.preventDefault(); window.ondragleave(); addFiles([...event.dataTransfer.files]); };
// A browser may have restored the forms.
changeSettings();
changeScore({});
