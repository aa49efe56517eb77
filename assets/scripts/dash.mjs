// The two things that this script needs from Dash.

export const setProps = (id, props) => window.dash_clientside.set_props(id, props);

// Calls `action` now, and whenever Dash has added to the page.
export function onRender(action) {
  const observer = new MutationObserver(() => action(observer));
  observer.observe(document.body, { childList: true, subtree: true });
  action(observer);
}
