export default {
  workers: 1,
  use: { mockmailOptions: { scenarios: [{ faults: [{ name: 'server', vendor: 'qas', status: 500 }] }] } },
};
