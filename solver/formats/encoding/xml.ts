/** Text for an XML element or attribute. Characters that XML cannot hold at all become spaces. */
export function escapeXml(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ').replace(/[<>&"']/g, (sign) => `&#${sign.charCodeAt(0)};`)
}

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
