// Holds the WebSocket. It posts each error message to the page, or null once the server has gone.

/** @type {WebSocket | undefined} */
let socket;
/** @type {string[]} */
const waiting = [];

/** @param {string} text */
function send(text) {
  if (socket?.readyState === WebSocket.OPEN) socket.send(text);
  else if (!socket || socket.readyState === WebSocket.CONNECTING) waiting.push(text);
}

/**
 * @param {string} address
 * @param {MessagePort} worklet
 */
function connect(address, worklet) {
  socket = new WebSocket(address);
  socket.binaryType = "arraybuffer";
  socket.onopen = () => waiting.splice(0).forEach(send);
  socket.onmessage = ({ data }) =>
    typeof data === "string" ? postMessage(data) : worklet.postMessage(data, [data]);
  socket.onclose = () => postMessage(null);
  worklet.onmessage = ({ data }) => send(JSON.stringify({ block: data }));
}

addEventListener("message", ({ data, ports }) =>
  typeof data === "string" ? send(data) : connect(data.address, ports[0]),
);
