const REFUSALS = {
  NotAllowedError: "This page may not use the microphone. Allow it in the browser's address bar, or upload a recording.",
  NotFoundError: "There is no microphone. Connect one, or upload a recording.",
};
/** A browser's clean-up for calls would level the loudness, which helps to tell an accent. */
const AS_IT_IS = { autoGainControl: false, noiseSuppression: false, echoCancellation: false };
const FAINTEST_DECIBELS = -60;

async function openMicrophone() {
  if (!isSecureContext) throw new Error("A browser lends its microphone only to a page on localhost or https. Open the studio there, or upload a recording.");
  if (!navigator.mediaDevices || !window.MediaRecorder) throw new Error("This browser cannot record. Upload a recording.");
  return navigator.mediaDevices.getUserMedia({ audio: AS_IT_IS }).catch(({ name }) => {
    throw new Error(REFUSALS[name] ?? "The microphone does not start; another program may be using it. Try again, or upload a recording.");
  });
}

/** Gives the function that tells how loud the stream is now, from 0 to 1. */
function meterOf(context, stream) {
  const analyser = context.createMediaStreamSource(stream).connect(context.createAnalyser());
  const samples = new Float32Array(analyser.fftSize);
  return () => {
    analyser.getFloatTimeDomainData(samples);
    return Math.max(0, 1 - (20 * Math.log10(Math.max(...samples))) / FAINTEST_DECIBELS) || 0;
  };
}

/**
 * Records until the signal, the most seconds or the microphone's end, and then releases it.
 * Meanwhile `onProgress` gets the seconds so far, and the loudness.
 */
export async function record(signal, mostSeconds, onProgress) {
  const stream = await openMicrophone();
  let context;
  try {
    context = new AudioContext();
    const [recorder, loudness, pieces] = [new MediaRecorder(stream), meterOf(context, stream), []];
    recorder.ondataavailable = ({ data }) => pieces.push(data);
    const stopped = new Promise((onstop) => Object.assign(recorder, { onstop }).start());
    const start = performance.now();
    for (let seconds = 0; !signal.aborted && seconds < mostSeconds && stream.active; seconds = (performance.now() - start) / 1000) {
      onProgress(seconds, loudness());
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
    recorder.stop();
    await stopped;
    return new File(pieces, "Your recording");
  } finally {
    for (const track of stream.getTracks()) track.stop();
    context?.close();
  }
}
