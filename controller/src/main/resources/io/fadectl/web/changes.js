// The controls that change the chosen link. They show the run's values, unless a hint says that they do not.
import {$, onSubmit, say, setText} from './dom.js';
import {readNumber} from './numbers.js';

const asGain = lossDb => `a gain of ${-lossDb} dB`;

export class Changes {
  #act;
  #link;
  /** Whether the loss box holds something that was typed and not set. */
  #edited = false;
  /** Until the run reaches this frame, its values are older than the change that the controls show. */
  #heldUntilFrame = 0;

  /** The function sends a request and confirms it in the words given. It gives the answer, unless there was a refusal. */
  constructor(act) {
    this.#act = act;
    $('loss').oninput = () => {
      this.#edited = true;
      this.#showHint();
    };
    onSubmit('loss-form', () => this.#setLoss());
    $('blocked').onchange = () => {
      const blocked = $('blocked').checked;
      this.#change(this.#target(), {blocked}, blocked ? 'blocked' : 'no longer blocked');
    };
    $('fading').onchange = () =>
      this.#change(this.#wholeLink(), {fading: $('fading').value}, `fading ${$('fading').selectedOptions[0].text}`);
  }

  /** Drops what was typed or set for another link or case. */
  forget() {
    this.#edited = false;
    this.#heldUntilFrame = 0;
  }

  /** The link is undefined if none is chosen. */
  show(link, status, inContact) {
    const enabled = Boolean(link) && inContact && status.steerable && status.phase !== 'ended' && !status.server?.holder;
    if (link?.name !== this.#link?.name || status.phase === 'ended') {
      this.forget();
    }
    this.#link = link;
    $('changes').disabled = !enabled;
    $('all-pairs-label').hidden = !link?.pair_of;
    $('fading').disabled = link?.state === 'stored';
    if (status.frame >= this.#heldUntilFrame) {
      if (!this.#edited) {
        setValue('loss', `${link?.loss_db ?? ''}`);
      }
      $('blocked').checked = Boolean(link?.blocked);
      setValue('fading', typeof link?.fading === 'object' ? 'other' : link?.fading ?? '');
    }
    this.#showHint();
  }

  #showHint() {
    const {value} = readNumber($('loss').value, 'dB');
    const hints = [
      value < 0 && `${value} dB is ${asGain(value)}.`,
      this.#edited && value !== this.#link.loss_db && `Not set yet: the link has ${this.#link.loss_db} dB.`];
    setText('loss-hint', hints.filter(Boolean).join(' '));
  }

  #setLoss() {
    const {value, problem} = readNumber($('loss').value, 'dB');
    if (problem) {
      say(problem, true);
      return;
    }
    this.#edited = false;
    this.#change(this.#target(), {loss_db: value}, `added loss ${value} dB` + (value < 0 ? ` (${asGain(value)})` : ''));
  }

  async #change(target, settings, words) {
    const chosen = this.#link.name;
    this.#heldUntilFrame = Infinity;
    const answer = await this.#act('change', `${target}: ${words}`, {link: target, ...settings});
    if (chosen === this.#link?.name) {
      this.#heldUntilFrame = answer?.frame ?? 0;
    }
  }

  /** The link that the chosen antenna pair is part of, or the chosen link itself. */
  #wholeLink() {
    return this.#link.pair_of ?? this.#link.name;
  }

  #target() {
    return $('all-pairs').checked ? this.#wholeLink() : this.#link.name;
  }
}

/** Leaves an unchanged control alone, so that its caret or its open list stays. */
function setValue(id, value) {
  if ($(id).value !== value) {
    $(id).value = value;
  }
}
