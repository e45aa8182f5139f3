// A whole slide engine, and at the end the driver that teaches it to Deckhand.
const deck = document.querySelector('.deck');
const slides = [...deck.querySelectorAll('.slide')];
const buildsOf = (slide) => [...slide.querySelectorAll('.build')];
const positions = slides.flatMap((slide, index) =>
  Array.from({ length: buildsOf(slide).length + 1 }, (_, build) => ({ index, build })),
);
const KEY_MOVES = { ArrowRight: 1, PageDown: 1, ' ': 1, ArrowLeft: -1, PageUp: -1 };
const SWIPE_PIXELS = 40;
let current = 0;

function showStep(step) {
  current = Math.max(0, Math.min(step, positions.length - 1));
  const { index, build } = positions[current];
  slides.forEach((slide, at) => slide.classList.toggle('current', at === index));
  buildsOf(slides[index]).forEach((item, at) => item.classList.toggle('shown', at < build));
  deck.style.setProperty('--progress', current / (positions.length - 1));
  document.querySelector('.pager output').value = `${index + 1} of ${slides.length}`;
  history.replaceState(null, '', `#${current + 1}`);
}

const showHash = () => showStep((parseInt(location.hash.slice(1), 10) || 1) - 1);
const fit = () => deck.style.setProperty('--scale', Math.min(innerWidth / 1280, innerHeight / 720));

addEventListener('hashchange', showHash);
addEventListener('resize', fit);
addEventListener('keydown', (event) => {
  const pressesButton = event.key === ' ' && event.composedPath()[0] instanceof HTMLButtonElement;
  const move = KEY_MOVES[event.key];
  if (!move || pressesButton || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  showStep(current + move);
});

let touchedAt = null;
addEventListener('touchstart', ({ touches }) => {
  touchedAt = touches.length === 1 ? touches[0].clientX : null;
});
addEventListener('touchend', ({ changedTouches }) => {
  const distance = touchedAt === null ? 0 : touchedAt - changedTouches[0].clientX;
  if (Math.abs(distance) > SWIPE_PIXELS) showStep(current + Math.sign(distance));
});

for (const button of document.querySelectorAll('[data-move]')) {
  button.addEventListener('click', () => showStep(current + Number(button.dataset.move)));
}

window.cornify_add = () => {
  const unicorn = document.createElement('span');
  unicorn.className = 'unicorn';
  unicorn.textContent = '🦄';
  unicorn.style.left = `${Math.random() * 85}%`;
  unicorn.style.top = `${Math.random() * 70}%`;
  deck.append(unicorn);
  setTimeout(() => unicorn.remove(), 8000);
};

fit();
showHash();

(window.deckhandDrivers ||= []).push({
  name: 'Deckhand demo',
  slides: () =>
    slides.map((slide) => ({
      title: slide.querySelector('h1, h2').textContent,
      steps: buildsOf(slide).length + 1,
      notes: slide.querySelector('.notes').innerHTML,
    })),
  show: ({ index, build }) => showStep(positions.findIndex((at) => at.index === index) + build),
  position: () => positions[current],
  box: () => deck,
  content: () => slides[positions[current].index],
});
