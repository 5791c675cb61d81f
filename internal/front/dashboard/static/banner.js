// The banner of the faults and the phase that are in force.

/** Returns the function that shows them in an element. It is called on each poll with (sandbox, server). */
export function banner(element) {
  return async () => { element.hidden = true; };
}
