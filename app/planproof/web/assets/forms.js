// Forms that start a task, the upload, and the deleting of a scenario.

// Blank fields are left out, and `costs.rate` goes into `costs`.
function fieldsOf(form) {
  const body = {};
  for (const [name, value] of new FormData(form)) {
    const [outer, inner] = name.split(".");
    if (typeof value === "string" && value) body[outer] = inner ? { ...body[outer], [inner]: value } : value;
  }
  return body;
}

async function upload(form) {
  const id = [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  const files = [...form.elements.files.files].filter((file) => !file.name.startsWith("."));
  for (const [at, file] of files.entries()) {
    taskBar.show(`Sending ${file.name}`, { done: at / files.length, mayCancel: false });
    await call(`uploads/${id}/${encodeURIComponent(file.name)}`, file, "PUT");
  }
  form.elements.files.value = ""; // A corrected file has to be chosen anew.
  await taskBar.start("load", { upload: id, ...fieldsOf(form) });
}

function addForms() {
  for (const form of document.querySelectorAll("form[data-starts], #upload")) {
    form.onsubmit = (event) => {
      event.preventDefault();
      form.closest("dialog")?.close();
      if (form.id === "upload") taskBar.attempt(() => upload(form));
      else taskBar.start(form.dataset.starts, fieldsOf(form));
    };
  }
  for (const button of document.querySelectorAll("[data-deletes]")) {
    const name = button.dataset.deletes;
    button.onclick = () => confirm(`Delete the scenario “${name}”? Its runs stay.`) && taskBar.attempt(() => call("delete-scenario", { name }).then(() => location.reload()));
  }
}
