// Says at once if the service would refuse this page's Stop, as it does behind a reverse proxy
// that it has not been told of. This is no module, since the service then refuses modules too.

async function checkAddress() {
  const response = await fetch("api/v1/check", { method: "POST" });
  if (response.status !== 403) return;
  const { error } = await response.json();
  const banner = /** @type {HTMLElement} */ (document.getElementById("cannot-control"));
  banner.textContent = `This page cannot control the rig, and its Stop does not work. The service says: ${error}.\n`
    + `For this page, that is: --public-url ${new URL(".", location.href)}`;
  banner.className = "refused";
}

// Any other failure shows when the page asks for the status.
checkAddress().catch(() => undefined);
