// Keeps an event stream open for the chosen link, and notices when the run falls silent.
import {listen} from './api.js';

const BEAT_MS = 500;
const SILENT_BEATS = 6;
const RETRY_MS = 1000;

export class Contact {
  #handlers;
  #link;
  /** The stream whose events are shown. It is kept until the next one speaks, so that the run's end falls in no gap. */
  #current;
  #next;
  #retry;
  #silentBeats = 0;
  #ended = false;

  /**
   * Beside a handler for each event there are "lost", for a run that no longer answers, "refused",
   * for an HTTP error, and "over", for when nothing more will come of a run that has ended.
   */
  constructor(handlers) {
    this.#handlers = handlers;
    // Beats are counted, and not time, because a dialog or a sleeping laptop also stops this page.
    setInterval(() => {
      if (++this.#silentBeats === SILENT_BEATS && !this.#ended && (this.#current || this.#next)) {
        handlers.lost();
        this.#retryLater();
      }
    }, BEAT_MS);
  }

  get isOver() {
    return this.#ended && !this.#current;
  }

  /** Asks for the events of a link, or of none. */
  async follow(link) {
    this.#link = link;
    clearTimeout(this.#retry);
    this.#next?.abort();
    if (this.isOver) {
      return;
    }
    const stream = this.#next = new AbortController();
    const failure = await listen(link, (name, data) => this.#receive(stream, name, data), stream.signal).catch(error => error);
    if (!stream.signal.aborted) {
      this.#closed(stream, failure);
    }
  }

  #receive(stream, name, data) {
    if (stream === this.#next) {
      this.#current?.abort();
      [this.#current, this.#next] = [stream, undefined];
    }
    this.#silentBeats = 0;
    this.#ended ||= name === 'status' && data.phase === 'ended' && data.last === true && !data.server;
    try {
      this.#handlers[name]?.(data);
    } catch (bug) {
      reportError(bug);
    }
  }

  #closed(stream, failure) {
    if (stream === this.#current) {
      this.#current = undefined;
    } else {
      this.#next = undefined;
    }
    if (this.isOver) {
      this.#next?.abort();
      this.#handlers.over();
      return;
    }
    if (!this.#current) {
      this.#handlers.lost();
    }
    if (failure?.status) {
      this.#handlers.refused(failure);
    }
    if (failure?.status !== 401) {
      this.#retryLater();
    }
  }

  #retryLater() {
    clearTimeout(this.#retry);
    this.#retry = setTimeout(() => this.#next || this.follow(this.#link), RETRY_MS);
  }
}
