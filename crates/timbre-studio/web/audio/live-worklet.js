// Plays the server's blocks, and asks for each a little before it is needed.

/** Samples per channel in a block. It is a multiple of the 128 that Web Audio plays at a time. */
const BLOCK = 256;

/** The time that the server has to answer in, beyond the sound card's own buffer. */
const MARGIN_SECS = 0.022;

/**
 * During silence the buffer is this many blocks shorter: a gap then does no harm, and the first
 * note is heard sooner.
 */
const SPARED = 2;

/** Each dropout lengthens the buffer by a block, up to this. */
const LONGEST_SECS = 0.25;

class LiveProcessor extends AudioWorkletProcessor {
  /** @type {MessagePort | undefined} */
  #server;
  /** @type {Float32Array[]} */
  #blocks = [];
  #played = 0;
  #asked = 0;
  #wanted;
  #isFilling = true;
  #isSounding = false;
  #isOpen = true;
  #dropouts = 0;

  /** @param {{processorOptions: {deviceSecs: number}}} options */
  constructor({ processorOptions }) {
    super();
    this.#wanted = Math.ceil(((processorOptions.deviceSecs + MARGIN_SECS) * sampleRate) / BLOCK);
    this.port.onmessage = ({ data, ports }) => {
      this.#isOpen = data === "server";
      if (!this.#isOpen) return;
      this.#server = ports[0];
      this.#server.onmessage = ({ data }) => {
        this.#blocks.push(new Float32Array(data));
        this.#asked -= 1;
      };
      this.#report();
    };
  }

  /**
   * @param {Float32Array[][]} _
   * @param {Float32Array[][]} outputs
   */
  process(_, [[left, right]]) {
    if (this.#blocks.length === 0 && !this.#isFilling) this.#runDry();
    const wanted = this.#wanted - (this.#isSounding ? 0 : SPARED);
    this.#isFilling &&= this.#blocks.length < wanted;
    if (!this.#isFilling) {
      const [block, from] = [this.#blocks[0], this.#played];
      left.set(block.subarray(from, from + left.length));
      right.set(block.subarray(BLOCK + from, BLOCK + from + left.length));
      this.#isSounding = left[left.length - 1] !== 0 || right[left.length - 1] !== 0;
      this.#played = (from + left.length) % BLOCK;
      if (this.#played === 0) this.#blocks.shift();
    }
    for (; this.#server && this.#blocks.length + this.#asked < wanted; this.#asked += 1) {
      this.#server.postMessage(BLOCK);
    }
    return this.#isOpen;
  }

  #runDry() {
    this.#isFilling = true;
    if (!this.#isSounding) return;
    this.#dropouts += 1;
    this.#wanted += this.#wanted * BLOCK < LONGEST_SECS * sampleRate ? 1 : 0;
    this.#report();
  }

  #report() {
    this.port.postMessage({
      bufferSecs: (this.#wanted * BLOCK) / sampleRate,
      dropouts: this.#dropouts,
    });
  }
}

registerProcessor("live", LiveProcessor);
