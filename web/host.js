// The page's side of the viewer. src/bin/casteljau/web/mod.rs calls these.

const NO_WEBGPU = `This browser offers no WebGPU, which the viewer draws with.

Try a current Chrome, Edge, Firefox or Safari, with hardware acceleration on. \
The page must also come over https, or from this computer.`;

let hasEdits = false;
let receive = () => {};

export async function start(load) {
  try {
    if (!(await navigator.gpu?.requestAdapter())) return fail(NO_WEBGPU);
    await load();
  } catch (error) {
    fail(`The viewer could not start: ${error}`);
  }
}

export function fail(message) {
  hasEdits = false;
  document.querySelector("canvas")?.remove();
  document.getElementById("message").textContent = message;
}

export function requestedModel() {
  return new URLSearchParams(location.search).get("model") ?? undefined;
}

export function setTitle(title, isModified) {
  document.title = title;
  hasEdits = isModified;
}

export function onFile(callback) {
  receive = callback;
  document.getElementById("message").textContent = "";
}

// All are read before any is handed over, so that they arrive together and in order.
async function open(files) {
  // What cannot be read, such as a folder, is handed over empty, and the viewer refuses it by name.
  const read = (file) => file.arrayBuffer().catch(() => new ArrayBuffer(0));
  const contents = await Promise.all(files.map(read));
  files.forEach((file, index) => receive(file.name, new Uint8Array(contents[index])));
  document.querySelector("canvas")?.focus();
}

export function pickFile() {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true });
  input.addEventListener("change", () => open([...input.files]));
  input.click();
}

export function download(name, bytes) {
  const href = URL.createObjectURL(new Blob([bytes]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// A dialog is laid out in one frame and painted in the next.
export function afterNextPaint(job) {
  setTimeout(() => requestAnimationFrame(() => setTimeout(job)), 50);
}

addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  open([...event.dataTransfer.files]);
});
addEventListener("beforeunload", (event) => hasEdits && event.preventDefault());
