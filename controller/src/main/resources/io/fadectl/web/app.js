// Ties the controls to the API, and the event stream to the page. Names only ever become text.
import {listen, post, setToken} from './api.js';
import {Charts} from './charts.js';
import {Matrix, describe, element} from './matrix.js';

const RETRY_MS = 1000;
const PLAY_BUTTON = {waiting: ['Start', 'start'], paused: ['Resume', 'resume']};

const $ = id => document.getElementById(id);
const charts = new Charts();
const matrix = new Matrix($('matrix'), $('legend'), choose);
let links = [];
let chosen;
let playAction;
let shownSettings;
let dragging = false;
let ended = false;
let stream;

function setText(id, text) {
  if ($(id).textContent !== text) {
    $(id).textContent = text;
  }
}

function say(text, isError) {
  setText('message', text);
  $('message').classList.toggle('error', isError);
}

async function act(action, body) {
  try {
    const answer = await post(action, body);
    say(`${answer.action} from frame ${answer.frame}`, false);
  } catch (error) {
    shownSettings = undefined;
    say(error.message, true);
  }
}

function showPhase(phase) {
  setText('phase', phase);
  $('phase').dataset.phase = phase;
}

function showStatus(status) {
  ended = status.phase === 'ended';
  showPhase(ended ? `ended: ${status.result}` : status.phase);
  setText('profile', status.profile.split(/[\\/]/).pop() + (status.seed_text === null ? '' : `, seed ${status.seed_text}`));
  setText('time', `${status.time_s.toFixed(3)} / ${status.end_s} s`);
  const [label, action] = PLAY_BUTTON[status.phase] ?? ['Pause', 'pause'];
  setText('play', label);
  playAction = action;
  matrix.setScale(status.gain_scale);
  $('transport').disabled = ended;
  $('changes').disabled = ended || !status.steerable;
  $('position').max = status.end_s - 0.001;
  if (!dragging) {
    $('position').value = status.time_s;
  }
  $('devices').replaceChildren(...status.devices.map(device => deviceRow(device, status.phase)));
  $('device-table').hidden = 'radios' in status;
  $('radio-table').hidden = !('radios' in status);
  $('radios').replaceChildren(...(status.radios ?? []).map(radioRow));
  $('problems').replaceChildren(...status.problems.map(problem => element('li', problem)));
}

function deviceRow(device, phase) {
  const playing = phase === 'playing' || phase === 'paused';
  const away = playing && !device.connected;
  const health = device.failure ? '✕ failed' : away ? '✕ reconnecting' : playing ? '✓ connected' : 'idle';
  const cell = (text, bad) => element('td', text ?? 'n/a', {class: bad ? 'bad' : ''});
  const row = element('tr', '', {title: device.identity ?? device.uri});
  row.append(
    cell(device.name),
    cell(health + (device.reconnects ? `, back ${device.reconnects}×` : ''), device.failure || away),
    cell(device.queue_margin_ms === null ? null : `${device.queue_margin_ms.toFixed(0)} ms`),
    cell(device.frames_late, device.frames_late),
    cell(device.frames_lost, device.frames_lost));
  return row;
}

function radioRow(radio) {
  const health = radio.connected === null ? 'file' : radio.connected ? '✓ connected' : '✕ absent';
  const level = db => element('td', db === null ? 'n/a' : `${db.toFixed(1)} dB`);
  const row = element('tr', '');
  row.append(
    element('td', radio.node),
    element('td', health + (radio.restarts ? `, back ${radio.restarts}×` : ''), {class: radio.connected === false ? 'bad' : ''}),
    level(radio.input_power_db),
    level(radio.snr_db));
  return row;
}

function describeLoss(link) {
  const path = link.total_loss_db - link.timeline_loss_db - link.loss_db;
  const parts = Object.entries({path, timeline: link.timeline_loss_db, added: link.loss_db})
    .filter(([, lossDb]) => Math.abs(lossDb) >= 0.05)
    .map(([name, lossDb]) => `${name} ${lossDb.toFixed(1)}`);
  return `loss ${link.total_loss_db.toFixed(1)} dB` + (parts.length > 1 ? ` (${parts.join(', ')})` : '');
}

function showLinks(latest) {
  links = latest;
  matrix.draw(links, document.querySelector('#colouring :checked').value);
  if (chosen === undefined) {
    $('link-names').append(...links.map(link => element('option', '', {value: link.name})));
    choose(links[0].name);
  }
  const link = links.find(each => each.name === chosen);
  setText('link-summary', describe(link));
  setText('link-loss', describeLoss(link));
  $('all-pairs-label').hidden = !link.pair_of;
  $('fading').disabled = link.state === 'stored';
  // Update the controls only when the run's values change, so that the operator's input survives.
  const settings = JSON.stringify([link.name, link.loss_db, link.blocked, link.fading]);
  if (settings !== shownSettings) {
    shownSettings = settings;
    if (document.activeElement !== $('loss')) {
      $('loss').value = link.loss_db;
    }
    $('blocked').checked = link.blocked;
    $('fading').value = typeof link.fading === 'string' ? link.fading : 'other';
  }
}

/** The link that the chosen antenna pair is part of, or the chosen link itself. */
function wholeLink() {
  return links.find(link => link.name === chosen).pair_of ?? chosen;
}

function changeTarget() {
  return $('all-pairs').checked ? wholeLink() : chosen;
}

function showFloorPlan(svg) {
  $('floor-plan').hidden = false;
  $('floor-plan').replaceChildren(new DOMParser().parseFromString(svg, 'image/svg+xml').documentElement);
}

function choose(name) {
  chosen = name;
  $('link').value = name;
  matrix.choose(name);
  showLinks(links);
  if (!ended) {
    connect();
  }
}

async function connect() {
  stream?.abort();
  const own = stream = new AbortController();
  try {
    await listen(chosen, {
      status: showStatus,
      links: showLinks,
      floor_plan: showFloorPlan,
      link: link => charts.draw(link),
      error: failure => say(failure.error, true),
    }, own.signal);
  } catch (error) {
    if (error.status === 401) {
      $('sign-in').hidden = false;
      $('token').focus();
      return;
    }
    if (error.status) {
      say(error.message, true);
    }
  }
  if (!own.signal.aborted && !ended) {
    showPhase('no contact');
    setTimeout(() => own.signal.aborted || connect(), RETRY_MS);
  }
}

function onSubmit(id, handler) {
  $(id).addEventListener('submit', event => {
    event.preventDefault();
    handler();
  });
}

$('play').onclick = () => act(playAction);
$('step').onclick = () => act('step');
$('stop').onclick = () => confirm('End the run, and put the devices in their safe state?') && act('stop');
$('position').oninput = () => { dragging = true; };
$('position').onchange = async () => {
  await act('seek', {time_s: $('position').valueAsNumber});
  dragging = false;
};
$('colouring').onchange = () => links.length > 0 && showLinks(links);
$('link').onchange = () => {
  const name = $('link').value;
  const found = links.find(link => link.name === name || link.pair_of === name);
  return found ? choose(found.name) : say(`there is no link ${name} here`, true);
};
$('blocked').onchange = () => act('change', {link: changeTarget(), blocked: $('blocked').checked});
$('fading').onchange = () => act('change', {link: wholeLink(), fading: $('fading').value});
onSubmit('seek', () => act('seek', {time_s: $('seek-time').valueAsNumber}));
onSubmit('loss-form', () => act('change', {link: changeTarget(), loss_db: $('loss').valueAsNumber}));
onSubmit('sign-in', () => {
  setToken($('token').value.trim());
  $('sign-in').hidden = true;
  connect();
});
connect();
