// Dates are ISO text throughout, and are never put through a time zone.

export const secondsOf = (date) => Date.parse(`${date}T00:00:00Z`) / 1000;
export const dateOf = (seconds) => new Date(seconds * 1000).toISOString().slice(0, 10);
export const addDays = (date, days) => dateOf(secondsOf(date) + days * 86_400);
export const today = () => dateOf(Date.now() / 1000 - new Date().getTimezoneOffset() * 60);
