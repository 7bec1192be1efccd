// Talking to LabCal over a connection that may drop, under a login that may have ended.

const PATIENCE_MS = 30_000;

export const settings = JSON.parse(document.getElementById("bench-settings").textContent);

/** `kind` is "offline", "busy" or "login": in each case the same request may succeed later. */
export class Unreachable extends Error {
  constructor(kind, waitMs = 0) {
    super(kind);
    this.kind = kind;
    this.waitMs = waitMs;
  }
}

async function ask(url, body) {
  try {
    const response = await fetch(url, {
      method: body ? "POST" : "GET",
      body: body && JSON.stringify(body),
      headers: { Accept: "application/json", "Content-Type": "application/json", "X-CSRFToken": settings.token },
      redirect: "manual",
      signal: AbortSignal.timeout(PATIENCE_MS),
    });
    if (response.type === "opaqueredirect") return { status: 401 };
    const seconds = Number(response.headers.get("Retry-After"));
    if (response.status === 503 && seconds) throw new Unreachable("busy", 1000 * seconds);
    const isJson = response.headers.get("Content-Type")?.includes("json");
    return { status: response.status, body: isJson ? await response.json() : null };
  } catch (error) {
    throw error instanceof Unreachable ? error : new Unreachable("offline");
  }
}

const wantsLogin = ({ status }) => status === 401 || status === 403;

/** The rows that stand in the sitting now. This also picks up the token of a new login. */
export async function fetchReadings() {
  const answer = await ask(settings.stateUrl);
  if (!answer.body?.readings) throw new Unreachable(wantsLogin(answer) ? "login" : "offline");
  // Readings must never be saved under the name of whoever has logged in since.
  if (answer.body.user !== settings.user) throw new Unreachable("login");
  settings.token = answer.body.token;
  return answer.body.readings;
}

/** The answer's body: what was asked for, or `errors` if LabCal refuses. */
export async function post(url, body) {
  let answer = await ask(url, body);
  if (wantsLogin(answer)) {
    await fetchReadings();
    answer = await ask(url, body);
  }
  // Anything else may be a proxy's page or a full disk, and says nothing about the readings.
  const isRefusal = answer.body?.errors?.length && answer.status < 500 && answer.status !== 429;
  if (!isRefusal && !(answer.status === 200 && answer.body)) throw new Unreachable("offline");
  return answer.body;
}
