// What a server adds to the page: who holds the bench, who queues, and how the last cases went.
import {$, element, setText} from './dom.js';

const OUTPUTS = {muted: 'muted', held: 'holds the last frame', 'as-found': 'as it was found', unknown: '✕ may not be muted'};

/** The lists are drawn again only when they change, so that their text can be selected. */
let drawn;

const clock = instant => new Date(instant).toLocaleTimeString();

export function showServer(status) {
  const {server} = status;
  $('server').hidden = !server;
  const inUse = ['starting', 'playing', 'paused'].includes(status.phase);
  const content = JSON.stringify([server, inUse]);
  if (!server || content === drawn) {
    return;
  }
  drawn = content;
  setText('holder', describeHolder(server.holder, inUse));
  $('queue').replaceChildren(...server.queue.map(each => element('li', `${each.client} waits, since ${clock(each.since)}`)));
  $('bench').replaceChildren(...server.devices.map(device => deviceItem(device, inUse)));
  $('cases').replaceChildren(...server.cases.map(caseItem));
}

/** Takes back what was said of the present. The verdicts still hold. */
export function showServerUnknown() {
  drawn = undefined;
  setText('holder', 'Unknown');
  $('queue').replaceChildren();
  $('bench').replaceChildren();
}

function describeHolder(holder, inUse) {
  if (holder) {
    return `Held by ${holder.client}, since ${clock(holder.since)}. Only that client can change the channel.`;
  }
  return inUse ? 'In use, without a lease' : 'Free';
}

function deviceItem(device, inUse) {
  const isUnsafe = !inUse && device.output === 'unknown';
  const item = element('li', `${device.name}: ${inUse ? 'in use' : OUTPUTS[device.output]}`, {class: isUnsafe ? 'bad' : ''});
  item.append(element('span', isUnsafe ? device.problem : device.identity ?? '', {class: 'hint'}));
  return item;
}

function caseItem(summary) {
  const isBad = summary.result !== null && summary.result !== 'clean';
  const channel = summary.profile + (summary.seed_text === null ? '' : `, seed ${summary.seed_text}`);
  const item = element('li', '', {title: summary.command ?? ''});
  item.append(
    element('span', `${summary.number}: ${summary.result ?? summary.phase}`, {class: isBad ? 'bad' : ''}),
    element('span', ` · ${channel}`),
    ...[summary.name ?? [], summary.problems].flat().map(line => element('span', line, {class: 'hint'})));
  return item;
}
