import { v03 } from '@eludris/todel';
import type { Settings } from './settings';

/** What the instance says about itself, in Oprish's `GET /` and the gateway's HELLO. */
export function instanceInfoV03(settings: Settings): v03.InstanceInfo {
  return {
    instance_name: settings.instanceName,
    description: settings.description,
    version: v03.VERSION,
    message_limit: settings.messageLimit,
    oprish_url: settings.urls.oprish,
    pandemonium_url: settings.urls.pandemonium,
    effis_url: settings.urls.effis,
    file_size: settings.fileSize,
    attachment_file_size: settings.attachmentFileSize,
  };
}
