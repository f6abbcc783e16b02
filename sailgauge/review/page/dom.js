// Elements are made from text and attributes alone, so a file's name can never become markup.

export const $ = (selector) => document.querySelector(selector);
export const $$ = (selector) => [...document.querySelectorAll(selector)];

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

export const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS($("#overlay").namespaceURI, tag), attributes, children);

export const stripeNumber = (figures, index) => figures.numbers[index] ?? index + 1;
export const stripeColour = (figures, index) => `stripe-${(stripeNumber(figures, index) - 1) % 8}`;
