export default {
  test: {
    testTimeout: 60_000,
    provide: { mockmailOptions: { scenarios: [{ faults: [{ name: 'server', vendor: 'qas', status: 500 }] }] } },
  },
};
