/** `name` is spelt as in C, with single spaces: `unsigned int`, `struct kref`, `spinlock_t`. */
export interface NamedType {
  kind: 'named';
  name: string;
  const?: true;
}

export interface PointerType {
  kind: 'pointer';
  to: CType;
}

export interface ArrayType {
  kind: 'array';
  of: CType;
  /** The C text between the brackets. */
  length?: string;
}

export interface FunctionType {
  kind: 'function';
  returns: CType;
  params: { name?: string; type: CType }[];
  variadic?: true;
}

export type CType = NamedType | PointerType | ArrayType | FunctionType;

/** The C declaration of `name` as a `type`; with no name, the type alone. */
export function formatCType(type: CType, name = ''): string {
  switch (type.kind) {
    case 'named':
      return `${type.const ? 'const ' : ''}${type.name} ${name}`.trimEnd();
    case 'pointer': {
      const bindsTighter = type.to.kind === 'function' || type.to.kind === 'array';
      return formatCType(type.to, bindsTighter ? `(*${name})` : `*${name}`);
    }
    case 'array':
      return formatCType(type.of, `${name}[${type.length ?? ''}]`);
    case 'function': {
      const params = type.params.map((param) => formatCType(param.type, param.name));
      if (type.variadic) params.push('...');
      return formatCType(type.returns, `${name}(${params.join(', ') || 'void'})`);
    }
  }
}
