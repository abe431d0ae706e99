// The server, and the settings that go with every call.

const byId = (id) => document.getElementById(id);
const settings = {a4: 440, flats: false, query: [], polyphonic: false, transpose: 0, score: null, anyOctave: false};

// Without a body it is a GET.
async function call(route, parameters, body) {
  const token = byId("token").value.trim();
  const headers = {...(body instanceof FormData || {"Content-Type": "application/octet-stream"}), ...(token && {Authorization: `Bearer ${token}`})};
  const busyRetries = 5, busyPauseMs = 400;
  for (let attempt = 0; ; attempt++) {
    const reply = await fetch(`v1/${route}?${new URLSearchParams(parameters)}`, {method: body ? "POST" : "GET", body, headers})
      .catch(() => { throw new Error("The server does not answer."); });
    const answer = await reply.json().catch(() => ({error: {message: `The server answered ${reply.status}.`}}));
    if (reply.ok) return answer;
    if (reply.status === 401) {
      byId("token-row").hidden = false;
      throw new Error(token ? "The server does not take this token." : "This server needs a token. Enter it above.");
    }
    const id = reply.status >= 500 && reply.headers.get("X-Request-Id");
    if (reply.status !== 429 || attempt === busyRetries) throw new Error(answer.error.message + (id ? ` (request ${id})` : ""));
    await new Promise((resume) => setTimeout(resume, busyPauseMs));
  }
}

// Null, with a notice, if there is none.
async function openMicrophone() {
  // A browser's speech processing would take a held note for noise.
  const audio = {echoCancellation: false, noiseSuppression: false, autoGainControl: false};
  const stream = await navigator.mediaDevices?.getUserMedia({audio}).catch(() => null);
  byId("notice").textContent = stream ? "" : "No microphone: allow it, and open this page on localhost or over HTTPS.";
  return stream ?? null;
}
