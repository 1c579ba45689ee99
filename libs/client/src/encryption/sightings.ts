/** What has been read in one place, so that the instance can neither repeat it nor undo its edits. */
import type { Payload } from '@eludris/encryption';
import type { Id } from '@eludris/todel';
import { ChangeMark, type Storage } from './storage';

/** An older repeat than this still shows under the time that its sender signed. */
const MAX_SIGHTINGS = 2000;

type Sighting = [number: Id, senderId: Id, randomId: string, revision: number];

export class Sightings {
  private readonly byNumber = new Map<Id, Sighting>();
  /** With the sender, or one member could use up another's random ID. */
  private readonly numbers = new Map<string, Id>();
  private saving: Promise<void> = Promise.resolve();
  private isSaved = true;
  private readonly mark: ChangeMark;

  private constructor(
    private readonly storage: Storage,
    private readonly name: string,
  ) {
    this.mark = new ChangeMark(storage, `changed ${name}`);
  }

  static async of(storage: Storage, placeId: Id): Promise<Sightings> {
    const sightings = new Sightings(storage, `seen ${placeId}`);
    await sightings.read();
    return sightings;
  }

  randomIdOf(number: Id): string | undefined {
    return this.byNumber.get(number)?.[2];
  }

  /** Gives what is wrong with it, if anything. */
  admit(number: Id, senderId: Id, { id, revision }: Payload): string | undefined {
    const [, firstSender = senderId, firstId = id, latest = -1] = this.byNumber.get(number) ?? [];
    if ((this.numbers.get(`${senderId} ${id}`) ?? number) !== number)
      return 'It repeats an earlier message';
    if (firstSender !== senderId || firstId !== id)
      return 'It has taken the place of another message';
    if (revision < latest) return 'It has been edited since, and this is the older text';
    if (revision === latest) return undefined;
    this.put([number, senderId, id, revision]);
    this.isSaved = false;
    return undefined;
  }

  /** A store that fails costs only what is remembered after a restart. */
  save(): void {
    this.saving = this.saving
      .then(async () => {
        if (this.isSaved) return;
        await this.mark.whenChanged(() => this.read());
        this.isSaved = true;
        await this.storage.set(this.name, [...this.byNumber.values()]);
        await this.mark.set();
      })
      .catch(() => undefined);
  }

  /** Adds what is stored, which another tab may have written. */
  private async read(): Promise<void> {
    const stored = (await this.storage.get<Sighting[]>(this.name)) ?? [];
    for (const sighting of stored) {
      const [number, , , revision] = sighting;
      if (revision > (this.byNumber.get(number)?.[3] ?? -1)) this.put(sighting);
    }
  }

  private put(sighting: Sighting): void {
    const [number, senderId, randomId] = sighting;
    this.byNumber.delete(number);
    this.byNumber.set(number, sighting);
    this.numbers.set(`${senderId} ${randomId}`, number);
    const [oldest] = this.byNumber.values();
    if (!oldest || this.byNumber.size <= MAX_SIGHTINGS) return;
    this.byNumber.delete(oldest[0]);
    this.numbers.delete(`${oldest[1]} ${oldest[2]}`);
  }
}
