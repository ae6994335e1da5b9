// How the run, its devices and its radios are doing. Green is only for a run that plays and is clean so far.
import {$, element, setText} from './dom.js';

const isUnderWay = status => status.phase === 'playing' || status.phase === 'paused';

/** Whether a device does not play the channel now, although it should. */
export function hasOutage(status) {
  return status.devices.some(device => device.failure || (isUnderWay(status) && !device.connected));
}

export function showHealth(status) {
  if (status.phase === 'idle') {
    showPhase('idle', 'idle', 'good');
    return;
  }
  showPhase(status.phase, ...judge(status));
  $('devices').replaceChildren(...status.devices.map(device => deviceRow(device, status)));
  $('device-table').hidden = 'radios' in status;
  $('radio-table').hidden = !('radios' in status);
  $('radios').replaceChildren(...(status.radios ?? []).map(radio => radioRow(radio, status)));
  $('problems').replaceChildren(...status.problems.map(problem => element('li', problem)));
}

/** Takes back all that was said of the devices and radios but their names. */
export function showUnknownHealth(cause) {
  showPhase(cause, cause, 'bad');
  for (const cell of document.querySelectorAll('#network td:not(:first-child)')) {
    cell.replaceWith(element('td', cell.cellIndex === 1 ? 'unknown' : ''));
  }
}

/** The words for the run's state, and how it is to be coloured. */
function judge(status) {
  const clean = status.result === 'clean';
  if (status.phase === 'ended') {
    // The user's test may outlast the channel, and the checks that follow it can still change the result.
    return status.last || status.server ? [`ended: ${status.result}`, clean ? 'good' : 'bad'] : ['ended: no verdict yet', 'doubtful'];
  }
  if (hasOutage(status)) {
    return ['outage', 'bad'];
  }
  if (isUnderWay(status) && status.radios?.some(radio => radio.connected === false)) {
    return [`${status.phase}: a radio is absent`, 'doubtful'];
  }
  return clean ? [status.phase, 'good'] : [`${status.phase}: ${status.result}`, 'doubtful'];
}

function showPhase(phase, text, health) {
  setText('phase', text);
  Object.assign($('phase').dataset, {phase, health});
}

function deviceRow(device, status) {
  const away = isUnderWay(status) && !device.connected;
  const health = device.failure ? '✕ failed' : away ? '✕ reconnecting' : isUnderWay(status) ? '✓ connected' : 'idle';
  const cell = (text, bad) => element('td', text ?? 'n/a', {class: bad ? 'bad' : ''});
  const row = element('tr', '', {title: device.identity ?? device.uri});
  row.append(
    cell(device.name),
    cell(health + (device.reconnects ? `, back ${device.reconnects}×` : ''), device.failure || away),
    cell(device.queue_margin_ms === null || away ? null : `${device.queue_margin_ms.toFixed(0)} ms`),
    cell(device.frames_late, device.frames_late),
    cell(device.frames_lost, device.frames_lost));
  return row;
}

function radioRow(radio, status) {
  const ended = status.phase === 'ended';
  const health = radio.connected === null ? 'file' : ended ? 'idle' : radio.connected ? '✓ connected' : '✕ absent';
  const level = db => element('td', db === null ? 'n/a' : `${db.toFixed(1)} dB`);
  const row = element('tr', '');
  row.append(
    element('td', radio.node),
    element('td', health + (radio.restarts ? `, back ${radio.restarts}×` : ''), {class: radio.connected === false && !ended ? 'bad' : ''}),
    level(radio.input_power_db),
    level(radio.snr_db));
  return row;
}
