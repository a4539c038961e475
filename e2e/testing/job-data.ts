import { existsSync, readFileSync } from "node:fs";

/**
 * The inputs of the three reference jobs, each with its right answers. The small set is always
 * there, and its answers can be checked by eye. The public set is used where it has been laid out.
 */

const lines = (text) =>
  text
    .trim()
    .split(/\r?\n\s*/)
    .map((line) => line.split(","));

const OWN = {
  name: "our own data",
  departments: lines(`10,Board
    50,Shipping
    60,Archive`),
  employees: lines(`1,Ada,Berg,2003-06-17,BOSS,24000,,,10
    2,Bao,Ito,2004-01-01,CLERK,2500.50,0.15,1,50
    3,Dev,Ito,2005-12-31,CLERK,2600.25,,2,50
    4,Eze,O'Neil,2006-03-12,DRIVER,3000,,2,50
    5,Fay,Costa,2007-11-04,DRIVER,1000,0.2,1,`),
  staff: {
    employees: 5,
    salaries: "33100.75",
    withoutCommission: 3,
    first: 1,
    departments: 2,
    inDepartment50: 3,
    withoutDepartment: "5",
    unstaffed: 1,
    jobs: 3,
    managers: 2,
    manager: 2,
    reports: 2,
    collisions: 1,
  },
  highs: "S,2003,01,01,144,20030101\nS,2003,01,02,150,20030102\nS,2003,02,01,-5,20030201\n",
  lows: lines(`S,2003,01,01,72,20030101
    S,2003,02,01,-20,20030201
    S,2003,02,02,0,20030202
    S,2003,02,03,0,20030203`),
  weather: { highs: 3, joined: 2, unmatched: 1, unused: 2, deltas: 87 },
  ticks: [
    "PBH,2015-02-13_09,2015-02-13 9:00:01Z,TraderY,0.1,4.3, 39.4,100",
    "PBH,2015-02-13_09,2015-02-13 9:00:01Z,TraderY,0.1,4.3,39.41, 200",
    "PBH,2015-02-13_09,2015-02-13 9:00:02Z,TraderY,0.1,4.3,0.1,3",
    "ABC,2015-02-13_10,2015-02-13 10:00:00Z,TraderX,0.1,4.3,10,5",
  ].join("\n"),
  trades: {
    keys: 3,
    overwrittenLines: [1],
    groups: 2,
    all: ["11872.3", 308],
    kept: ["7932.3", 208],
    traderY: ["11822.3", 303],
  },
};

const SHARED = "../shared/data";

function published() {
  const read = (name) => readFileSync(`${SHARED}/${name}`, "utf8");
  const rows = (name, picked) =>
    lines(read(name))
      .slice(1)
      .map((row) => picked.map((index) => row[index]));
  return {
    name: "the public data",
    departments: rows("hr/departments.csv", [0, 1]),
    employees: rows("hr/employees.csv", [0, 1, 2, 5, 6, 7, 8, 9, 10]),
    staff: {
      employees: 107,
      salaries: "691416",
      withoutCommission: 72,
      first: 100,
      departments: 11,
      inDepartment50: 45,
      withoutDepartment: "178",
      unstaffed: 16,
      jobs: 19,
      managers: 18,
      manager: 121,
      reports: 8,
      collisions: 2,
    },
    highs: read("weather/sftmax.csv"),
    lows: lines(read("weather/sftmin.csv")),
    weather: { highs: 3606, joined: 3579, unmatched: 27, unused: 4, deltas: 211_879 },
    ticks: read("ticker/ticks.csv"),
    trades: {
      keys: 79,
      overwrittenLines: [3, 11, 66],
      groups: 28,
      all: ["1701196.30", 29_190],
      kept: ["1665716.30", 28_290],
      traderY: ["133977.00", 3400],
    },
  };
}

export const DATA_SETS = existsSync(SHARED) ? [OWN, published()] : [OWN];

/** The statements that make the two tables of the first job, under the given names. */
export function staffStatements({ departments, employees }, dept, emp) {
  const value = (text) =>
    text === ""
      ? "NULL"
      : /^\d{4}-/.test(text)
        ? `DATE '${text}'`
        : /^[\d.]+$/.test(text)
          ? text
          : `'${text.replaceAll("'", "''")}'`;
  const inserts = (name, rows) =>
    rows.map((row) => `INSERT INTO ${name} VALUES (${row.map(value)})`);
  return [
    `CREATE TABLE ${dept} (department_id NUMBER(4) PRIMARY KEY, department_name VARCHAR2(30) NOT NULL)`,
    `CREATE TABLE ${emp} (employee_id NUMBER(6) PRIMARY KEY, first_name VARCHAR2(20), last_name VARCHAR2(25) NOT NULL,
       hire_date DATE NOT NULL, job_id VARCHAR2(10) NOT NULL, salary NUMBER(8,2), commission_pct NUMBER(2,2),
       manager_id NUMBER(6), department_id NUMBER(4) REFERENCES ${dept} (department_id))`,
    ...inserts(dept, departments),
    ...inserts(emp, employees),
  ];
}
