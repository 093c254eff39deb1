export interface Disposable {
  /** Gives its WebAssembly memory back. */
  dispose(): void
}

/** What is disposed of together, newest first. */
export class Resources implements Disposable {
  private readonly owned: Disposable[] = []

  own<Resource extends Disposable>(resource: Resource): Resource {
    this.owned.push(resource)
    return resource
  }

  dispose(): void {
    for (const resource of this.owned.splice(0).reverse()) resource.dispose()
  }
}
