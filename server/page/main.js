// The page's controls.

const MOST_FILES_AS_CARDS = 3;
const results = [];
let recorder = null, tuner = null;

function addResult(result) {
  takeSettings();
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
  takeSettings();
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

function tryExample({dataset: {name, hex}}) {
  addFiles([new File([Uint8Array.from(hex.match(/../g), (byte) => Number.parseInt(byte, 16))], name, {type: "audio/ogg"})]);
}

for (const button of byId("examples").children) button.onclick = () => tryExample(button);
byId("record").onclick = oneAtATime(toggleRecording);
byId("tune").onclick = oneAtATime(toggleTuner);
byId("choose").onclick = () => byId("files").click();
byId("files").onchange = ({target}) => { addFiles([...target.files]); target.value = ""; };
window.ondragover = (event) => { event.preventDefault(); byId("drop").classList.add("over"); };
window.ondragleave = () => byId("drop").classList.remove("over");
window.ondrop = (event) => { event.preventDefault(); window.ondragleave(); addFiles([...event.dataTransfer.files]); };
// On a phone, the settings would fill the first screen.
byId("options").open = matchMedia("(min-width: 700px)").matches;
takeSettings();
listModels();
