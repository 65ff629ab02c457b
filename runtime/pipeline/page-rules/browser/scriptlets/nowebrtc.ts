/** Replaces the class by one whose connections never reach the network. */
export default function nowebrtc(): void {
  const globals = window as unknown as Record<string, { prototype: object } | undefined>;
  for (const name of ['RTCPeerConnection', 'webkitRTCPeerConnection']) {
    if (!globals[name]) continue;
    class Dummy {}
    for (const method of ['close', 'createDataChannel', 'createOffer', 'setRemoteDescription']) {
      Object.defineProperty(Dummy.prototype, method, { value() {}, writable: true, configurable: true });
    }
    globals[name] = Dummy;
  }
}
