import { causeOf } from '../base/error-cause.ts';
import { privilegedFileExists } from '../base/privileged-files.ts';
import type { Settings } from '../engine/settings/settings.ts';
import { Inspection, type InspectionTls } from '../transport/tls/inspection.ts';
import { inspectionSetup } from './inspection-setup.ts';
import type { ProxyServerOptions } from './options.ts';

/** Up to this many hosts are each named once in an alert. After that refusals show only under `debug 8192`. */
const MAX_REFUSING_HOSTS = 1000;

/** Loads the certificate authority of one proxy, and logs its problems. */
export class Inspector {
  private inspection: Inspection | undefined;
  private settings: Settings | undefined;
  private loaded: InspectionTls | undefined;
  private lastFault = '';
  private readonly refusingHosts = new Set<string>();

  constructor(private readonly options: ProxyServerOptions) {}

  /** Reads the CA now if there is one, or if it is `demanded`, so that a fault shows at start. Rejects with one line. */
  async preload(settings: Settings, demanded: boolean): Promise<void> {
    if (demanded || privilegedFileExists(this.inspectionFor(settings).setup.keyFile)) await this.read(settings);
  }

  /** Rejects with one line if the CA cannot be used. */
  async load(settings: Settings): Promise<InspectionTls> {
    try {
      return await this.read(settings);
    } catch (error) {
      const fault = `HTTPS cannot be inspected: ${causeOf(error)}`;
      if (fault !== this.lastFault) this.options.log.alert(fault);
      this.lastFault = fault;
      throw error;
    }
  }

  /** In PEM. If the CA has not been read yet, that begins now. */
  caCertificate(settings: Settings): string | undefined {
    this.inspectionFor(settings);
    if (this.loaded === undefined) this.preload(settings, false).catch(() => undefined);
    return this.loaded?.caCertificate;
  }

  noteRefusal(host: string, client: string): void {
    if (this.refusingHosts.has(host) || this.refusingHosts.size >= MAX_REFUSING_HOSTS) return;
    this.refusingHosts.add(structuredClone(host));
    const advice = 'Have it trust the CA, or exempt the host with -https-inspection';
    this.options.log.alert(`The client ${client} refused our certificate for ${host}. ${advice}`);
  }

  private async read(settings: Settings): Promise<InspectionTls> {
    const inspection = this.inspectionFor(settings);
    const tls = await inspection.load();
    if (inspection === this.inspection && this.loaded !== tls) {
      this.loaded = tls;
      if (tls.warning) this.options.log.alert(tls.warning);
    }
    return tls;
  }

  private inspectionFor(settings: Settings): Inspection {
    const { caDirectory, caPassword } = this.options;
    if (this.inspection && settings === this.settings && caPassword === this.inspection.setup.password)
      return this.inspection;
    const setup = inspectionSetup(settings, caDirectory, caPassword);
    this.settings = settings;
    if (this.inspection === undefined || JSON.stringify(this.inspection.setup) !== JSON.stringify(setup)) {
      this.inspection = new Inspection(setup);
      this.loaded = undefined;
    }
    return this.inspection;
  }
}
