// The run's HTTP API. The token is kept in this tab alone, and never put in a request's URL.

export class Refused extends Error {
  constructor(status, cause) {
    super(cause);
    this.status = status;
  }
}

export function setToken(token) {
  sessionStorage.setItem('token', token);
}

async function request(path, options) {
  const token = sessionStorage.getItem('token');
  const response = await fetch(path, {...options, headers: token ? {Authorization: `Bearer ${token}`} : {}});
  if (!response.ok) {
    throw new Refused(response.status, (await response.json()).error);
  }
  return response;
}

export async function post(action, body = {}) {
  return (await request(`api/${action}`, {method: 'POST', body: JSON.stringify(body)})).json();
}

/** Calls a handler for each event, until the stream ends. EventSource could not send the token. */
export async function listen(link, handlers, signal) {
  const response = await request(`api/events${link ? `?link=${encodeURIComponent(link)}` : ''}`, {signal});
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = '';
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const events = (rest + chunk.value).split('\n\n');
    rest = events.pop();
    for (const event of events) {
      const [, name, data] = event.match(/^event: (\w+)\ndata: (.*)$/s);
      if (!signal.aborted) {
        handlers[name]?.(JSON.parse(data));
      }
    }
  }
}
