export function saveAs(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  // The browser reads it after the click, and says nothing when it is done.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
