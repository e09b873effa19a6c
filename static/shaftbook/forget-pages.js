// The next user of this phone must not find the last one's pages. Drafts stay, each under its own user.
window.caches?.delete("shaftbook");
