import { globals } from '../support/page-globals.ts';

export default function prebidAds(): void {
  globals.canRunAds = true;
  globals.isAdBlockActive = false;
}
