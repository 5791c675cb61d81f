module.exports = { fakeTimers: { enableGlobally: true }, testTimeout: 60_000, transform: {} };
