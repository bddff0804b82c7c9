// Block Kit's buttons, menus and fields.

import { h, newId } from "./dom.js";
import { iconButton } from "./icons.js";
import { confirm, openMenu } from "./overlays.js";
import { act, label, send, state } from "./store.js";
import { decode, link, textObject } from "./text.js";

const TYPING_PAUSE_MS = 200;
let unsent = null;
let typingTimer;

/** Sends what was last typed. Anything that depends on a form's values calls this first. */
export function flushTyping() {
  clearTimeout(typingTimer);
  unsent?.();
  unsent = null;
}

export function control(element, block, surface, id) {
  const address = { ...surface.address, block_id: block.block_id, action_id: element.action_id };
  const name = decode((block.label ?? element.text ?? element.placeholder)?.text ?? "Options");
  const held = surface.values?.[block.block_id] ?? {};
  const first = element.initial_value ?? element.initial_option ?? element.initial_options;
  return CONTROLS[element.type](element, {
    block,
    value: element.action_id in held ? held[element.action_id] : first,
    attributes: { id, "aria-label": name, "data-name": name, autofocus: element.focus_on_load },
    async press(value) {
      flushTyping();
      if (await confirmed(element.confirm)) await act("press", { ...address, value });
    },
    // A field that an update has just replaced refuses its last entry; that is no news.
    enter: (value, { trigger = "on_character_entered", files } = {}) =>
      send("enter", { ...address, value, trigger }, files),
  });
}

function confirmed(ask) {
  if (!ask) return true;
  const [title, yes, no] = [ask.title, ask.confirm, ask.deny].map(({ text }) => decode(text));
  return confirm({ title, yes, no, body: textObject(ask.text), style: ask.style });
}

const CONTROLS = {
  button,
  overflow,
  static_select: staticSelect,
  conversations_select: conversationsSelect,
  multi_users_select: usersSelect,
  radio_buttons: choices,
  checkboxes: choices,
  plain_text_input: textInput,
  number_input: textInput,
  file_input: fileInput,
};

function button({ text, style = "", url }, { attributes, press }) {
  const shared = { ...attributes, class: `button ${style}`, onclick: () => press() };
  const words = decode(text.text);
  return url ? link(url, words, shared) : h("button", { type: "button", ...shared }, words);
}

function overflow({ options }, { press }) {
  const items = options.map(({ text, value }) => ({
    label: decode(text.text),
    choose: () => press(value),
  }));
  const open = (event) => openMenu(event.currentTarget, items);
  return iconButton("more", "More options", open, { class: "button", "aria-haspopup": "menu" });
}

function staticSelect(element, field) {
  const option = ({ text, value }) => h("option", { value }, decode(text.text));
  const group = (each) =>
    h("optgroup", { label: decode(each.label.text) }, each.options.map(option));
  return select(
    element,
    field,
    element.options?.map(option) ?? element.option_groups.map(group),
    field.value?.value,
  );
}

function conversationsSelect(element, field) {
  const offered = state.conversations.filter(
    ({ kind }) => element.filter?.include?.includes(kind) ?? true,
  );
  return select(
    element,
    field,
    offered.map((each) => h("option", { value: each.id }, label(each))),
    field.value,
  );
}

function usersSelect(element, field) {
  const option = ({ id, name }) => ({ value: id, text: { type: "plain_text", text: name } });
  const value = (field.value ?? []).map((id) => ({ value: id }));
  return choices({ type: "checkboxes", options: state.people.map(option) }, { ...field, value });
}

function select({ placeholder, confirm: ask }, { block, attributes, enter }, options, value) {
  const prompt = decode(placeholder?.text ?? "Select an option");
  const blank = h("option", { value: "", hidden: !block.optional }, prompt);
  let kept = value ?? "";
  const onchange = async () => {
    flushTyping();
    if (ask && !(await confirmed(ask))) node.value = kept;
    else enter((kept = node.value));
  };
  const node = h("select", { ...attributes, onchange }, blank, options);
  node.value = kept;
  return node;
}

function choices(element, { value, attributes, enter }) {
  const many = element.type === "checkboxes";
  const chosen = [value ?? []].flat().map((option) => option.value);
  const name = newId();
  const rows = element.options.map((option) =>
    h(
      "label",
      { class: "choice" },
      h("input", {
        type: many ? "checkbox" : "radio",
        name,
        value: option.value,
        checked: chosen.includes(option.value),
        "data-name": option.text.text,
      }),
      h(
        "div",
        {},
        textObject(option.text),
        option.description && h("small", {}, textObject(option.description)),
      ),
    ),
  );
  const onchange = () => {
    const values = [...node.querySelectorAll(":checked")].map((box) => box.value);
    flushTyping();
    enter(many ? values : values[0]);
  };
  const node = h("div", { ...attributes, role: many ? "group" : "radiogroup", onchange }, rows);
  return node;
}

function textInput(element, { block, value, attributes, enter }) {
  const triggers = element.dispatch_action_config?.trigger_actions_on ?? ["on_enter_pressed"];
  const sendTyped = () => enter(node.value);
  const oninput = () => {
    if (unsent !== sendTyped) flushTyping();
    clearTimeout(typingTimer);
    unsent = sendTyped;
    typingTimer = setTimeout(flushTyping, TYPING_PAUSE_MS);
  };
  const onkeydown = (event) => {
    if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
    if (!block.dispatch_action || !triggers.includes("on_enter_pressed")) return;
    event.preventDefault();
    flushTyping();
    enter(node.value, { trigger: "on_enter_pressed" });
  };
  const shared = { ...attributes, autocomplete: "off", oninput, onkeydown };
  const node = element.multiline
    ? h("textarea", { ...shared, rows: 4 })
    : h("input", { ...shared, type: "text" });
  node.value = value ?? "";
  return node;
}

function fileInput({ filetypes, max_files: most }, { attributes, enter }) {
  const accept = filetypes?.map((type) => `.${type}`).join();
  const onchange = (event) => enter([], { files: [...event.target.files] });
  return h("input", { ...attributes, type: "file", accept, multiple: most !== 1, onchange });
}
