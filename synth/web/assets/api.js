// Talks to the server. Every path lies under the token, as this script's own does.

export const ROOT = new URL("..", import.meta.url).pathname;

export class Refusal extends Error {
  constructor(errors, status = 0) {
    super(errors[0].message);
    Object.assign(this, { errors, status });
  }

  static saying(message, status) {
    return new Refusal([{ file: "", key: "", message }], status);
  }
}

async function send(name, query, options) {
  let response;
  try {
    response = await fetch(`${ROOT}api/${name}?${new URLSearchParams(query)}`, options);
  } catch {
    throw Refusal.saying('The server does not answer. Start "drivesynth serve" again, and open its new link. Your input is kept.');
  }
  if (response.status === 403) throw Refusal.saying(await response.text(), 403);
  const answer = await response.json();
  if (!response.ok) throw new Refusal(answer.errors, response.status);
  return answer;
}

export const get = (name, query = {}) => send(name, query);

export const post = (name, body = {}, query = {}) =>
  send(name, query, { method: "POST", body: body instanceof Blob ? body : JSON.stringify(body) });

export const address = (kind, path) => `${ROOT}${kind}/${path.split("/").map(encodeURIComponent).join("/")}`;

// Anything else is a fault of this page, and is shown as it is.
export const errorsOf = (error) => (error instanceof Refusal ? error : Refusal.saying(String(error))).errors;
