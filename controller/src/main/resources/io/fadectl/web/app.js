// Ties the controls to the API, and the event stream to the page.
import {hasToken, post, setToken} from './api.js';
import {Changes} from './changes.js';
import {Charts} from './charts.js';
import {Contact} from './contact.js';
import {$, element, onSubmit, say, setText} from './dom.js';
import {hasOutage, showHealth, showUnknownHealth} from './health.js';
import {Matrix, describe} from './matrix.js';
import {readNumber} from './numbers.js';
import {showServer, showServerUnknown} from './server.js';

const PLAY_BUTTON = {waiting: ['Start', 'start'], paused: ['Resume', 'resume']};
/** A seek that leaves less to play than one of these all but ends the run. */
const LAST_S = 1;
const LAST_SHARE = 0.01;

const charts = new Charts();
const matrix = new Matrix($('matrix'), $('legend'), choose);
const changes = new Changes(act);
const contact = new Contact({
  links: takeLinks,
  floor_plan: takeFloorPlan,
  link: takeDetail,
  status: takeStatus,
  error: failure => say(failure.error, true),
  lost: () => loseContact('no contact'),
  refused: showRefusal,
  over: showDetail,
});
let links = [];
let status;
let inContact = false;
/** The chosen link's name; undefined while the link box names none. */
let chosen;
/** The last curves and the last floor plan that came for a link, with its name. */
let detail;
let floorPlan;
/** Whether they have come since the last status. */
let fresh = {};
let dragging = false;

async function act(action, words = action, body = {}) {
  try {
    const answer = await post(action, body);
    say(`${words}, from frame ${answer.frame}`, false);
    return answer;
  } catch (error) {
    say(error.status ? error.message : `the run did not answer, so this is not confirmed: ${words}`, true);
    return undefined;
  }
}

function takeLinks(latest) {
  const areSame = latest.length === links.length && latest.every((link, i) => link.name === links[i].name);
  if (!areSame && links.length > 0 && !status?.server) {
    location.reload(); // another run has taken over the address
    return;
  }
  links = latest;
  if (!areSame) {
    $('link-names').replaceChildren(...links.map(link => element('option', '', {value: link.name})));
    matrix.clear();
  }
  matrix.draw(links, colouring());
  if (!areSame) {
    const remembered = sessionStorage.getItem('link');
    choose(links.some(link => link.name === remembered) ? remembered : links[0].name);
  }
}

function takeFloorPlan(svg) {
  floorPlan = svg;
  fresh.floorPlan = true;
}

function takeDetail(latest) {
  detail = latest;
  fresh.detail = true;
}

/** Drops what came for a server's earlier case. */
function beginCase() {
  floorPlan = fresh.floorPlan ? floorPlan : undefined;
  detail = fresh.detail ? detail : undefined;
  changes.forget();
  say('', false);
}

/** The status is the last of the events that come together, so now all of them are shown. */
function takeStatus(latest) {
  if (status && (latest.case !== status.case || Boolean(latest.server) !== Boolean(status.server))) {
    beginCase();
  }
  fresh = {};
  status = latest;
  inContact = true;
  $('sign-in').hidden = true;
  showServer(status);
  showHealth(status);
  document.body.classList.toggle('idle', status.phase === 'idle');
  if (status.phase === 'idle') {
    setText('profile', '');
    $('transport').disabled = true;
    return;
  }
  const caseNumber = status.case ? `case ${status.case}: ` : '';
  setText('profile', caseNumber + status.profile.split(/[\\/]/).pop() + (status.seed_text === null ? '' : `, seed ${status.seed_text}`));
  setText('time', `${status.time_s.toFixed(3)} / ${status.end_s} s`);
  setText('play', playButton()[0]);
  matrix.setScale(status.gain_scale);
  $('transport').disabled = status.phase === 'ended' || Boolean(status.server?.holder);
  $('position').max = status.end_s - 0.001;
  if (!dragging) {
    $('position').value = status.time_s;
  }
  showDetail();
}

function loseContact(cause) {
  inContact = false;
  showUnknownHealth(cause);
  showServerUnknown();
  $('transport').disabled = true;
  showDetail();
}

function showRefusal(refusal) {
  if (refusal.status === 401) {
    loseContact('needs token');
    askForToken(hasToken() ? "That is not this run's token." : '');
  } else if (refusal.status === 404 && links.length > 0) {
    location.reload(); // another run has taken over the address
  } else {
    say(refusal.message, true);
  }
}

function askForToken(problem) {
  setText('token-problem', problem);
  $('sign-in').hidden = false;
  $('token').focus();
  $('token').select();
}

function playButton() {
  return PLAY_BUTTON[status.phase] ?? ['Pause', 'pause'];
}

function colouring() {
  return document.querySelector('#colouring :checked').value;
}

function describeLoss(link) {
  const path = link.total_loss_db - link.timeline_loss_db - link.loss_db;
  const parts = Object.entries({path, timeline: link.timeline_loss_db, added: link.loss_db})
    .filter(([, lossDb]) => Math.abs(lossDb) >= 0.05)
    .map(([name, lossDb]) => `${name} ${lossDb.toFixed(1)}`);
  return `loss ${link.total_loss_db.toFixed(1)} dB` + (parts.length > 1 ? ` (${parts.join(', ')})` : '');
}

/** Shows all that belongs to the chosen link, and nothing that came for another. */
function showDetail() {
  if (!status || status.phase === 'idle') {
    return;
  }
  const link = links.find(each => each.name === chosen);
  const doubt = !inContact ? 'last seen at ' : hasOutage(status) ? 'not played; planned at ' : '';
  const typed = $('link').value.trim();
  document.body.classList.toggle('not-playing', Boolean(doubt));
  setText('link-summary', link ? doubt + describe(link) : typed ? `there is no link ${typed} here` : 'choose a link');
  $('link-summary').classList.toggle('bad', !link || Boolean(doubt));
  setText('link-loss', link ? describeLoss(link) : '');
  changes.show(link, status, inContact);

  const hasCurves = Boolean(link) && detail?.name === chosen;
  if (hasCurves) {
    charts.draw(detail);
  } else {
    charts.clear(link && contact.isOver ? `The run has ended, so the curves of ${chosen} can no longer be fetched` : '');
  }
  $('floor-plan').hidden = !floorPlan;
  if (floorPlan) {
    const picture = new DOMParser().parseFromString(floorPlan, 'image/svg+xml').documentElement;
    if (!hasCurves) {
      picture.querySelector('.highlight')?.remove();
    }
    $('floor-plan').replaceChildren(picture);
  }
}

function choose(name) {
  $('link').value = name;
  select(name);
}

function select(name) {
  const isNew = name !== undefined && name !== chosen;
  chosen = name;
  matrix.choose(name);
  showDetail();
  if (isNew) {
    sessionStorage.setItem('link', name);
    contact.follow(name);
  }
}

function seek(timeS) {
  const leftS = status.end_s - timeS;
  const goesOn = status.loops || status.phase === 'paused' || status.phase === 'waiting';
  const endsRun = !goesOn && leftS > 0 && leftS <= Math.max(LAST_S, LAST_SHARE * status.end_s);
  if (!endsRun || confirm(`Seek to ${timeS} s? The run will end ${Number(leftS.toPrecision(2))} s later.`)) {
    act('seek', `seek to ${timeS} s`, {time_s: timeS});
  }
}

/** Keeps a checkbox or a radio button as it is over a reload. */
function remember(input, key) {
  input.checked = JSON.parse(sessionStorage.getItem(key)) ?? input.checked;
  addEventListener('change', () => sessionStorage.setItem(key, input.checked));
}

$('play').onclick = () => act(playButton()[1]);
$('step').onclick = () => act('step');
$('stop').onclick = () => confirm('End the run, and put the devices in their safe state?') && act('stop');
$('position').oninput = () => { dragging = true; };
// A drag that ends where it began brings no change event.
$('position').onpointerup = $('position').onpointercancel = () => setTimeout(() => { dragging = false; });
$('position').onchange = () => {
  seek($('position').valueAsNumber);
  dragging = false;
};
$('colouring').onchange = () => links.length > 0 && matrix.draw(links, colouring());
$('link').oninput = () => {
  const typed = $('link').value.trim();
  select(links.find(link => link.name === typed || link.pair_of === typed)?.name);
};
$('link').onchange = () => chosen === undefined || choose(chosen);
onSubmit('seek', () => {
  const {value, problem} = readNumber($('seek-time').value, 's');
  return problem ? say(problem, true) : seek(value);
});
onSubmit('sign-in', () => {
  if (setToken($('token').value.trim())) {
    setText('token-problem', '');
    contact.follow(chosen);
  } else {
    askForToken('A token is one word of 8 to 1,000 ASCII characters. Look out for curly quotes and spaces.');
  }
});
remember($('all-pairs'), 'all-pairs');
document.querySelectorAll('#colouring input').forEach(input => remember(input, `colouring-${input.value}`));
contact.follow(undefined);
