/* global document, location, SwaggerUIBundle */
const oprish = location.pathname.replace(/\/docs\/*$/, '');
const info = await (await fetch(`${oprish}/v0.4`)).json();
const effis = info.effis_url.replace(/\/v0\.4$/, '');

const documents = {
  'Oprish 0.4': `${oprish}/v0.4/openapi.json`,
  'Effis 0.4': `${effis}/v0.4/openapi.json`,
  'Oprish 0.3': `${oprish}/openapi.json`,
  'Effis 0.3': `${effis}/openapi.json`,
};
const show = (url) => SwaggerUIBundle({ url, dom_id: '#reference', validatorUrl: null });

const menu = document.querySelector('#documents');
for (const [textContent, url] of Object.entries(documents)) {
  menu.append(
    Object.assign(document.createElement('button'), {
      textContent,
      className: 'btn',
      onclick: () => show(url),
    }),
    ' ',
  );
}
const href = `${info.pandemonium_url.replace(/^ws/, 'http')}/asyncapi.json`;
menu.append(
  Object.assign(document.createElement('a'), { textContent: 'The gateway (AsyncAPI)', href }),
);
show(documents['Oprish 0.4']);
