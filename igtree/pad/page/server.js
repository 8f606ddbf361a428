// Calls to the local server, and whether it is there.

const PATIENCE_MS = 8000;
const HEARTBEAT_MS = 2000;
let isOnline = true;

export class Offline extends Error {}
export const connection = new EventTarget();

function report(online) {
  if (online === isOnline) return;
  isOnline = online;
  connection.dispatchEvent(new Event(online ? "online" : "offline"));
}

export async function call(method, fields = {}) {
  let reply, body;
  try {
    reply = await fetch(`api/${method}`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(fields),
      signal: AbortSignal.timeout(PATIENCE_MS),
    });
    body = await reply.text();
  } catch {
    report(false);
    throw new Offline("The server does not answer.");
  }
  report(true);
  if (!reply.ok) throw new Error(body);
  return JSON.parse(body);
}

setInterval(() => call("ping").catch(() => {}), HEARTBEAT_MS);
