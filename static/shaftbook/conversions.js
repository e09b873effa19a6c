// A file or type that is chosen but not loaded would leave the example's figures to be saved in its place.
document.querySelector(".source form")?.addEventListener("change", ({ currentTarget: form }) => {
  form.requestSubmit(form.elements.load);
});
