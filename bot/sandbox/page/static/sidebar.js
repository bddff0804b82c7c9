// The list of conversations, and the switch between people.

import { byId, h, sync, syncOne } from "./dom.js";
import { icon } from "./icons.js";
import { avatar } from "./messages.js";
import { act, go, place, state } from "./store.js";

const lastRead = new Map();

export function showDrawer(open) {
  byId("sidebar").classList.toggle("open", open);
  byId("drawer").setAttribute("aria-expanded", open);
}

export function drawSidebar() {
  const rows = state.conversations.map(({ id, kind, name, latest }) => {
    const current = id === state.channel && !place.home;
    if (current) lastRead.set(state.me + id, latest);
    return { id, kind, name, current, unread: latest > (lastRead.get(state.me + id) ?? "") };
  });
  const home = { kind: "home", name: "Home", current: Boolean(place.home) };
  syncOne(byId("sidebar"), [rows, home, state.workspaces, state.today], () =>
    h(
      "div",
      {},
      workspaces(),
      group(
        "Channels",
        rows.filter(({ kind }) => kind !== "im"),
      ),
      group(
        "Direct messages",
        rows.filter(({ kind }) => kind === "im"),
      ),
      state.has_home && group(`The ${state.bot.name} app`, [home]),
      clock(),
    ),
  );
  sync(
    byId("people"),
    state.people.map((person) => ({ key: person.id, data: person, draw: personChoice })),
  );
  for (const radio of byId("people").querySelectorAll("input"))
    radio.checked = radio.value === state.me;
}

function workspaces() {
  if (state.workspaces.length === 1)
    return h("p", { class: "workspace" }, state.workspaces[0].name);
  const options = state.workspaces.map(({ id, name, person }) =>
    h("option", { value: person, selected: id === state.workspace }, name),
  );
  return h(
    "select",
    { "aria-label": "Workspace", onchange: (event) => become(event.target.value) },
    options,
  );
}

// Moving it on makes a tracked test's readouts fall due.
function clock() {
  const today = new Date(state.today * 1000).toLocaleDateString([], { dateStyle: "medium" });
  const move = (label, hours) =>
    h("button", { class: "button", onclick: () => act("move-clock", { hours }) }, label);
  return [
    h("h2", {}, `Clock: ${today}`),
    h("p", { class: "clock" }, move("+1 day", 24), move("+1 week", 168)),
  ];
}

function group(heading, rows) {
  return [
    h("h2", {}, heading),
    h(
      "ul",
      {},
      rows.map((each) => h("li", {}, row(each))),
    ),
  ];
}

function row({ id, kind, name, current, unread }) {
  const onclick = (event) => {
    event.preventDefault();
    showDrawer(false);
    go(id ? { channel: id, thread: null, home: null } : { thread: null, home: "open" });
    if (!id) act("open-home");
  };
  const href = `/?person=${state.me}&${id ? `channel=${id}` : "home=open"}`;
  const attributes = {
    href,
    onclick,
    class: unread && "unread",
    "aria-current": current && "page",
    "data-name": name,
  };
  return h("a", { ...attributes, "aria-description": unread && "unread" }, icon(kind), name);
}

function personChoice({ id, name }) {
  const radio = h("input", {
    type: "radio",
    name: "person",
    value: id,
    onchange: () => become(id),
  });
  return h("label", {}, radio, avatar(id), name);
}

async function become(person) {
  await go({ person });
  if (place.home) act("open-home");
}
